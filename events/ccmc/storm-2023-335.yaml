format: 1
kind: storm
title: Storm of 1 December 2023
source: Detected in the ap record by CCMC's rule (single peak)
start: 2023-11-30T04:30:00Z
end: 2023-12-03T10:30:00Z
t0: 2023-12-01T10:30:00Z
peak_ap: 111
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2023-11-TP-03
archives: [ccmc, vires, tudelft]
