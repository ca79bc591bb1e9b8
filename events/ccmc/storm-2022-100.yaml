format: 1
kind: storm
title: Storm of 10 April 2022
source: Detected in the ap record by CCMC's rule (single peak)
start: 2022-04-08T22:30:00Z
end: 2022-04-12T04:30:00Z
t0: 2022-04-10T04:30:00Z
peak_ap: 111
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2022-04-TP-01
archives: [ccmc, vires, tudelft]
