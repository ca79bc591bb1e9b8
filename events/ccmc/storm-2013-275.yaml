format: 1
kind: storm
title: Storm of 2 October 2013
source: Detected in the ap record by CCMC's rule (single peak)
start: 2013-09-30T22:30:00Z
end: 2013-10-04T04:30:00Z
t0: 2013-10-02T04:30:00Z
peak_ap: 179
satellites: [grace-a, goce]
ccmc_id: 2013-09-TP-01
archives: [ccmc, vires, tudelft]
