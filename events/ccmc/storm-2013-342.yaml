format: 1
kind: storm
title: Storm of 8 December 2013
source: Detected in the ap record by CCMC's rule (single peak)
start: 2013-12-06T19:30:00Z
end: 2013-12-10T01:30:00Z
t0: 2013-12-08T01:30:00Z
peak_ap: 80
satellites: [grace-a]
ccmc_id: 2013-12-TP-01
archives: [ccmc, vires, tudelft]
