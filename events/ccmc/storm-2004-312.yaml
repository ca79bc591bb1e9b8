format: 1
kind: storm
title: Storm of 7 November 2004
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2004-11-06T13:30:00Z
end: 2004-11-12T16:30:00Z
t0: 2004-11-07T19:30:00Z
peak_ap: 300
satellites: [champ, grace-a]
ccmc_id: 2004-11-TP-01
archives: [ccmc, vires, tudelft]
