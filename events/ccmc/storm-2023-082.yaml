format: 1
kind: storm
title: Storm of 23 March 2023
source: Detected in the ap record by CCMC's rule (single peak)
start: 2023-03-22T07:30:00Z
end: 2023-03-25T13:30:00Z
t0: 2023-03-23T13:30:00Z
peak_ap: 207
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2023-03-TP-01
archives: [ccmc, vires, tudelft]
