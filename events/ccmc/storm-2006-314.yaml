format: 1
kind: storm
title: Storm of 10 November 2006
source: Detected in the ap record by CCMC's rule (single peak)
start: 2006-11-09T04:30:00Z
end: 2006-11-12T10:30:00Z
t0: 2006-11-10T10:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2006-11-TP-01
archives: [ccmc, vires, tudelft]
