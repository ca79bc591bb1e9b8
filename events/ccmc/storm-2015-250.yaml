format: 1
kind: storm
title: Storm of 7 September 2015
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2015-09-06T10:30:00Z
end: 2015-09-13T16:30:00Z
t0: 2015-09-07T16:30:00Z
peak_ap: 132
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-09-TP-01
archives: [ccmc, vires, tudelft]
