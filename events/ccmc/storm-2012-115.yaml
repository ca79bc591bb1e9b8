format: 1
kind: storm
title: Storm of 24 April 2012
source: Detected in the ap record by CCMC's rule (single peak)
start: 2012-04-22T19:30:00Z
end: 2012-04-26T01:30:00Z
t0: 2012-04-24T01:30:00Z
peak_ap: 111
satellites: [grace-a, goce]
ccmc_id: 2012-04-TP-01
archives: [ccmc, vires, tudelft]
