format: 1
kind: storm
title: Storm of 28 May 2017
source: Detected in the ap record by CCMC's rule (single peak)
start: 2017-05-26T19:30:00Z
end: 2017-05-30T01:30:00Z
t0: 2017-05-28T01:30:00Z
peak_ap: 132
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2017-05-TP-01
archives: [ccmc, vires, tudelft]
