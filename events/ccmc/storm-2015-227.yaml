format: 1
kind: storm
title: Storm of 15 August 2015
source: Detected in the ap record by CCMC's rule (single peak)
start: 2015-08-14T04:30:00Z
end: 2015-08-17T10:30:00Z
t0: 2015-08-15T10:30:00Z
peak_ap: 80
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-08-TP-01
archives: [ccmc, vires, tudelft]
