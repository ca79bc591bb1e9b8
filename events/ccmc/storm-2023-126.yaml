format: 1
kind: storm
title: Storm of 6 May 2023
source: Detected in the ap record by CCMC's rule (single peak)
start: 2023-05-04T22:30:00Z
end: 2023-05-08T04:30:00Z
t0: 2023-05-06T04:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2023-05-TP-01
archives: [ccmc, vires, tudelft]
