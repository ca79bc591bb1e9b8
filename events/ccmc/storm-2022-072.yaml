format: 1
kind: storm
title: Storm of 13 March 2022
source: Detected in the ap record by CCMC's rule (single peak)
start: 2022-03-12T16:30:00Z
end: 2022-03-15T22:30:00Z
t0: 2022-03-13T22:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2022-03-TP-01
archives: [ccmc, vires, tudelft]
