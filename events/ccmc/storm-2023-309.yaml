format: 1
kind: storm
title: Storm of 5 November 2023
source: Detected in the ap record by CCMC's rule (single peak)
start: 2023-11-04T07:30:00Z
end: 2023-11-07T13:30:00Z
t0: 2023-11-05T13:30:00Z
peak_ap: 154
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2023-11-TP-01
archives: [ccmc, vires, tudelft]
