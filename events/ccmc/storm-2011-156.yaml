format: 1
kind: storm
title: Storm of 5 June 2011
source: Detected in the ap record by CCMC's rule (single peak)
start: 2011-06-03T19:30:00Z
end: 2011-06-07T01:30:00Z
t0: 2011-06-05T01:30:00Z
peak_ap: 94
satellites: [grace-a, goce]
ccmc_id: 2011-06-TP-01
archives: [ccmc, vires, tudelft]
