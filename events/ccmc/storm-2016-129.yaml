format: 1
kind: storm
title: Storm of 8 May 2016
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2016-05-06T22:30:00Z
end: 2016-05-11T01:30:00Z
t0: 2016-05-08T04:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2016-05-TP-01
archives: [ccmc, vires, tudelft]
