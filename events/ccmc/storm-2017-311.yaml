format: 1
kind: storm
title: Storm of 7 November 2017
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2017-11-06T13:30:00Z
end: 2017-11-10T04:30:00Z
t0: 2017-11-07T19:30:00Z
peak_ap: 94
satellites: [swarm-a, swarm-b]
ccmc_id: 2017-11-TP-01
archives: [ccmc, vires, tudelft]
