format: 1
kind: storm
title: Storm of 12 October 2021
source: Detected in the ap record by CCMC's rule (single peak)
start: 2021-10-10T22:30:00Z
end: 2021-10-14T04:30:00Z
t0: 2021-10-12T04:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2021-10-TP-01
archives: [ccmc, vires, tudelft]
