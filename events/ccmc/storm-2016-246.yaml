format: 1
kind: storm
title: Storm of 2 September 2016
source: Detected in the ap record by CCMC's rule (single peak)
start: 2016-08-31T19:30:00Z
end: 2016-09-04T01:30:00Z
t0: 2016-09-02T01:30:00Z
peak_ap: 80
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2016-08-TP-01
archives: [ccmc, vires, tudelft]
