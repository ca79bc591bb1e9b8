format: 1
kind: storm
title: Storm of 10 March 2004
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2004-03-08T22:30:00Z
end: 2004-03-13T19:30:00Z
t0: 2004-03-10T04:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2004-03-TP-01
archives: [ccmc, vires, tudelft]
