format: 1
kind: storm
title: Storm of 9 June 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-06-08T16:30:00Z
end: 2003-06-11T22:30:00Z
t0: 2003-06-09T22:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2003-06-TP-01
archives: [ccmc, vires, tudelft]
