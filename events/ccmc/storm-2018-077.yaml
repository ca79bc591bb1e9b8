format: 1
kind: storm
title: Storm of 18 March 2018
source: Detected in the ap record by CCMC's rule (single peak)
start: 2018-03-17T16:30:00Z
end: 2018-03-20T22:30:00Z
t0: 2018-03-18T22:30:00Z
peak_ap: 80
satellites: [swarm-a, swarm-b]
ccmc_id: 2018-03-TP-01
archives: [ccmc, vires, tudelft]
