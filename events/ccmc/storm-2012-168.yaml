format: 1
kind: storm
title: Storm of 16 June 2012
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2012-06-15T16:30:00Z
end: 2012-06-19T13:30:00Z
t0: 2012-06-16T22:30:00Z
peak_ap: 94
satellites: [grace-a, goce]
ccmc_id: 2012-06-TP-01
archives: [ccmc, vires, tudelft]
