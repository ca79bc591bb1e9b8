format: 1
kind: storm
title: Storm of 11 September 2018
source: Detected in the ap record by CCMC's rule (single peak)
start: 2018-09-10T01:30:00Z
end: 2018-09-13T07:30:00Z
t0: 2018-09-11T07:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2018-09-TP-01
archives: [ccmc, vires, tudelft]
