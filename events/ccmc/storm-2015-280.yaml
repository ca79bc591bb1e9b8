format: 1
kind: storm
title: Storm of 7 October 2015
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2015-10-05T22:30:00Z
end: 2015-10-09T22:30:00Z
t0: 2015-10-07T04:30:00Z
peak_ap: 154
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-10-TP-01
archives: [ccmc, vires, tudelft]
