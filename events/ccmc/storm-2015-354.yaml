format: 1
kind: storm
title: Storm of 20 December 2015
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2015-12-18T22:30:00Z
end: 2015-12-23T04:30:00Z
t0: 2015-12-20T04:30:00Z
peak_ap: 111
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-12-TP-01
archives: [ccmc, vires, tudelft]
