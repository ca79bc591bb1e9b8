format: 1
kind: storm
title: Storm of 21 December 2016
source: Detected in the ap record by CCMC's rule (single peak)
start: 2016-12-20T10:30:00Z
end: 2016-12-23T16:30:00Z
t0: 2016-12-21T16:30:00Z
peak_ap: 80
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2016-12-TP-01
archives: [ccmc, vires, tudelft]
