format: 1
kind: storm
title: Storm of 20 November 2003
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2003-11-19T01:30:00Z
end: 2003-11-24T19:30:00Z
t0: 2003-11-20T07:30:00Z
peak_ap: 300
satellites: [champ, grace-a]
ccmc_id: 2003-11-TP-01
archives: [ccmc, vires, tudelft]
