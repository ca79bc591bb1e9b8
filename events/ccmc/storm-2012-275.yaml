format: 1
kind: storm
title: Storm of 1 October 2012
source: Detected in the ap record by CCMC's rule (single peak)
start: 2012-09-29T19:30:00Z
end: 2012-10-03T01:30:00Z
t0: 2012-10-01T01:30:00Z
peak_ap: 111
satellites: [grace-a, goce]
ccmc_id: 2012-09-TP-01
archives: [ccmc, vires, tudelft]
