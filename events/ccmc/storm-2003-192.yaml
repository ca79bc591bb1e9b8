format: 1
kind: storm
title: Storm of 11 July 2003
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2003-07-10T01:30:00Z
end: 2003-07-14T04:30:00Z
t0: 2003-07-11T07:30:00Z
peak_ap: 111
satellites: [champ, grace-a]
ccmc_id: 2003-07-TP-01
archives: [ccmc, vires, tudelft]
