format: 1
kind: storm
title: Storm of 3 November 2021
source: Detected in the ap record by CCMC's rule (single peak)
start: 2021-11-02T16:30:00Z
end: 2021-11-05T22:30:00Z
t0: 2021-11-03T22:30:00Z
peak_ap: 179
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2021-11-TP-01
archives: [ccmc, vires, tudelft]
