format: 1
kind: storm
title: Storm of 5 August 2011
source: Detected in the ap record by CCMC's rule (single peak)
start: 2011-08-04T13:30:00Z
end: 2011-08-07T19:30:00Z
t0: 2011-08-05T19:30:00Z
peak_ap: 179
satellites: [grace-a, goce]
ccmc_id: 2011-08-TP-01
archives: [ccmc, vires, tudelft]
