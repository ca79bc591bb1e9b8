format: 1
kind: storm
title: Storm of 20 August 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-08-19T16:30:00Z
end: 2002-08-22T22:30:00Z
t0: 2002-08-20T22:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2002-08-TP-01
archives: [ccmc, vires, tudelft]
