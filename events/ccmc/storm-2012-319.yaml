format: 1
kind: storm
title: Storm of 14 November 2012
source: Detected in the ap record by CCMC's rule (single peak)
start: 2012-11-12T22:30:00Z
end: 2012-11-16T04:30:00Z
t0: 2012-11-14T04:30:00Z
peak_ap: 94
satellites: [grace-a, goce]
ccmc_id: 2012-11-TP-01
archives: [ccmc, vires, tudelft]
