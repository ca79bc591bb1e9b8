format: 1
kind: storm
title: Storm of 12 May 2021
source: Detected in the ap record by CCMC's rule (single peak)
start: 2021-05-11T07:30:00Z
end: 2021-05-14T13:30:00Z
t0: 2021-05-12T13:30:00Z
peak_ap: 132
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2021-05-TP-01
archives: [ccmc, vires, tudelft]
