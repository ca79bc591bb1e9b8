format: 1
kind: storm
title: Storm of 28 May 2011
source: Detected in the ap record by CCMC's rule (single peak)
start: 2011-05-27T01:30:00Z
end: 2011-05-30T07:30:00Z
t0: 2011-05-28T07:30:00Z
peak_ap: 94
satellites: [grace-a, goce]
ccmc_id: 2011-05-TP-01
archives: [ccmc, vires, tudelft]
