format: 1
kind: storm
title: Storm of 8 June 2015
source: Detected in the ap record by CCMC's rule (single peak)
start: 2015-06-07T01:30:00Z
end: 2015-06-10T07:30:00Z
t0: 2015-06-08T07:30:00Z
peak_ap: 80
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-06-TP-01
archives: [ccmc, vires, tudelft]
