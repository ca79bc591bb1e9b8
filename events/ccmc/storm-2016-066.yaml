format: 1
kind: storm
title: Storm of 6 March 2016
source: Detected in the ap record by CCMC's rule (single peak)
start: 2016-03-05T13:30:00Z
end: 2016-03-08T19:30:00Z
t0: 2016-03-06T19:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2016-03-TP-01
archives: [ccmc, vires, tudelft]
