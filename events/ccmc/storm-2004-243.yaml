format: 1
kind: storm
title: Storm of 30 August 2004
source: Detected in the ap record by CCMC's rule (single peak)
start: 2004-08-29T16:30:00Z
end: 2004-09-01T22:30:00Z
t0: 2004-08-30T22:30:00Z
peak_ap: 132
satellites: [champ, grace-a]
ccmc_id: 2004-08-TP-01
archives: [ccmc, vires, tudelft]
