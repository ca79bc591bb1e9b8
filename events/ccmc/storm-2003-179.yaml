format: 1
kind: storm
title: Storm of 28 June 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-06-27T04:30:00Z
end: 2003-06-30T10:30:00Z
t0: 2003-06-28T10:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2003-06-TP-03
archives: [ccmc, vires, tudelft]
