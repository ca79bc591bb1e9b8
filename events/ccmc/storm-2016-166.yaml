format: 1
kind: storm
title: Storm of 14 June 2016
source: Detected in the ap record by CCMC's rule (single peak)
start: 2016-06-13T13:30:00Z
end: 2016-06-16T19:30:00Z
t0: 2016-06-14T19:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2016-06-TP-01
archives: [ccmc, vires, tudelft]
