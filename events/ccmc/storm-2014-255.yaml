format: 1
kind: storm
title: Storm of 12 September 2014
source: Detected in the ap record by CCMC's rule (single peak)
start: 2014-09-11T16:30:00Z
end: 2014-09-14T22:30:00Z
t0: 2014-09-12T22:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2014-09-TP-01
archives: [ccmc, vires, tudelft]
