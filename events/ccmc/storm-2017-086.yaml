format: 1
kind: storm
title: Storm of 27 March 2017
source: Detected in the ap record by CCMC's rule (single peak)
start: 2017-03-26T13:30:00Z
end: 2017-03-29T19:30:00Z
t0: 2017-03-27T19:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2017-03-TP-01
archives: [ccmc, vires, tudelft]
