format: 1
kind: storm
title: Storm of 7 January 2015
source: Detected in the ap record by CCMC's rule (single peak)
start: 2015-01-06T01:30:00Z
end: 2015-01-09T07:30:00Z
t0: 2015-01-07T07:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-01-TP-01
archives: [ccmc, vires, tudelft]
