format: 1
kind: storm
title: Storm of 20 April 2018
source: Detected in the ap record by CCMC's rule (single peak)
start: 2018-04-19T01:30:00Z
end: 2018-04-22T07:30:00Z
t0: 2018-04-20T07:30:00Z
peak_ap: 80
satellites: [swarm-a, swarm-b]
ccmc_id: 2018-04-TP-01
archives: [ccmc, vires, tudelft]
