format: 1
kind: storm
title: Storm of 19 August 2006
source: Detected in the ap record by CCMC's rule (single peak)
start: 2006-08-18T16:30:00Z
end: 2006-08-21T22:30:00Z
t0: 2006-08-19T22:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2006-08-TP-01
archives: [ccmc, vires, tudelft]
