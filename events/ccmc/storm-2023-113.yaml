format: 1
kind: storm
title: Storm of 23 April 2023
source: Detected in the ap record by CCMC's rule (single peak)
start: 2023-04-22T13:30:00Z
end: 2023-04-25T19:30:00Z
t0: 2023-04-23T19:30:00Z
peak_ap: 236
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2023-04-TP-01
archives: [ccmc, vires, tudelft]
