format: 1
kind: storm
title: Storm of 16 July 2017
source: Detected in the ap record by CCMC's rule (single peak)
start: 2017-07-15T13:30:00Z
end: 2017-07-18T19:30:00Z
t0: 2017-07-16T19:30:00Z
peak_ap: 80
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2017-07-TP-01
archives: [ccmc, vires, tudelft]
