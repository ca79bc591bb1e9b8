format: 1
kind: storm
title: Storm of 27 February 2023
source: Detected in the ap record by CCMC's rule (single peak)
start: 2023-02-25T22:30:00Z
end: 2023-03-01T04:30:00Z
t0: 2023-02-27T04:30:00Z
peak_ap: 111
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2023-02-TP-01
archives: [ccmc, vires, tudelft]
