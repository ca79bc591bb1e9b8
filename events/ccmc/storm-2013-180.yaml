format: 1
kind: storm
title: Storm of 29 June 2013
source: Detected in the ap record by CCMC's rule (single peak)
start: 2013-06-27T22:30:00Z
end: 2013-07-01T04:30:00Z
t0: 2013-06-29T04:30:00Z
peak_ap: 94
satellites: [grace-a, goce]
ccmc_id: 2013-06-TP-01
archives: [ccmc, vires, tudelft]
