format: 1
kind: storm
title: Storm of 6 January 2004
source: Detected in the ap record by CCMC's rule (single peak)
start: 2004-01-05T16:30:00Z
end: 2004-01-08T22:30:00Z
t0: 2004-01-06T22:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2004-01-TP-01
archives: [ccmc, vires, tudelft]
