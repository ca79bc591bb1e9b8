format: 1
kind: storm
title: Storm of 29 April 2003
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2003-04-28T13:30:00Z
end: 2003-05-03T01:30:00Z
t0: 2003-04-29T19:30:00Z
peak_ap: 111
satellites: [champ, grace-a]
ccmc_id: 2003-04-TP-01
archives: [ccmc, vires, tudelft]
