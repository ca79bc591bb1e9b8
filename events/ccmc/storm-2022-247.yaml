format: 1
kind: storm
title: Storm of 4 September 2022
source: Detected in the ap record by CCMC's rule (single peak)
start: 2022-09-03T01:30:00Z
end: 2022-09-06T07:30:00Z
t0: 2022-09-04T07:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2022-09-TP-01
archives: [ccmc, vires, tudelft]
