format: 1
kind: storm
title: Storm of 28 July 2006
source: Detected in the ap record by CCMC's rule (single peak)
start: 2006-07-26T19:30:00Z
end: 2006-07-30T01:30:00Z
t0: 2006-07-28T01:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2006-07-TP-01
archives: [ccmc, vires, tudelft]
