format: 1
kind: storm
title: Storm of 24 October 2011
source: Detected in the ap record by CCMC's rule (single peak)
start: 2011-10-23T16:30:00Z
end: 2011-10-26T22:30:00Z
t0: 2011-10-24T22:30:00Z
peak_ap: 154
satellites: [grace-a, goce]
ccmc_id: 2011-10-TP-01
archives: [ccmc, vires, tudelft]
