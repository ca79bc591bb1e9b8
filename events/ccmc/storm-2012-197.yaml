format: 1
kind: storm
title: Storm of 15 July 2012
source: Detected in the ap record by CCMC's rule (single peak)
start: 2012-07-14T01:30:00Z
end: 2012-07-17T07:30:00Z
t0: 2012-07-15T07:30:00Z
peak_ap: 132
satellites: [grace-a, goce]
ccmc_id: 2012-07-TP-01
archives: [ccmc, vires, tudelft]
