format: 1
kind: storm
title: Storm of 5 August 2023
source: Detected in the ap record by CCMC's rule (single peak)
start: 2023-08-03T22:30:00Z
end: 2023-08-07T04:30:00Z
t0: 2023-08-05T04:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2023-08-TP-01
archives: [ccmc, vires, tudelft]
