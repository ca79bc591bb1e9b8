format: 1
kind: storm
title: Storm of 25 November 2023
source: Detected in the ap record by CCMC's rule (single peak)
start: 2023-11-24T13:30:00Z
end: 2023-11-27T19:30:00Z
t0: 2023-11-25T19:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2023-11-TP-02
archives: [ccmc, vires, tudelft]
