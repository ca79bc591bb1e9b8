format: 1
kind: storm
title: Storm of 26 September 2011
source: Detected in the ap record by CCMC's rule (single peak)
start: 2011-09-25T10:30:00Z
end: 2011-09-28T16:30:00Z
t0: 2011-09-26T16:30:00Z
peak_ap: 94
satellites: [grace-a, goce]
ccmc_id: 2011-09-TP-01
archives: [ccmc, vires, tudelft]
