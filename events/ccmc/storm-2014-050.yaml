format: 1
kind: storm
title: Storm of 19 February 2014
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2014-02-17T22:30:00Z
end: 2014-02-22T07:30:00Z
t0: 2014-02-19T04:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2014-02-TP-02
archives: [ccmc, vires, tudelft]
