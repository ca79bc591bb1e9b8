format: 1
kind: storm
title: Storm of 19 March 2006
source: Detected in the ap record by CCMC's rule (single peak)
start: 2006-03-17T19:30:00Z
end: 2006-03-21T01:30:00Z
t0: 2006-03-19T01:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2006-03-TP-01
archives: [ccmc, vires, tudelft]
