format: 1
kind: storm
title: Storm of 15 March 2012
source: Detected in the ap record by CCMC's rule (single peak)
start: 2012-03-14T10:30:00Z
end: 2012-03-17T16:30:00Z
t0: 2012-03-15T16:30:00Z
peak_ap: 94
satellites: [grace-a, goce]
ccmc_id: 2012-03-TP-03
archives: [ccmc, vires, tudelft]
