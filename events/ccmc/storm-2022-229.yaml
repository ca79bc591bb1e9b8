format: 1
kind: storm
title: Storm of 17 August 2022
source: Detected in the ap record by CCMC's rule (single peak)
start: 2022-08-16T13:30:00Z
end: 2022-08-19T19:30:00Z
t0: 2022-08-17T19:30:00Z
peak_ap: 111
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2022-08-TP-01
archives: [ccmc, vires, tudelft]
