format: 1
kind: storm
title: Storm of 27 December 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-12-25T22:30:00Z
end: 2002-12-29T04:30:00Z
t0: 2002-12-27T04:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2002-12-TP-01
archives: [ccmc, vires, tudelft]
