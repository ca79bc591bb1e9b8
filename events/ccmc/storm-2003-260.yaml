format: 1
kind: storm
title: Storm of 17 September 2003
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2003-09-16T04:30:00Z
end: 2003-09-20T10:30:00Z
t0: 2003-09-17T10:30:00Z
peak_ap: 132
satellites: [champ, grace-a]
ccmc_id: 2003-09-TP-01
archives: [ccmc, vires, tudelft]
