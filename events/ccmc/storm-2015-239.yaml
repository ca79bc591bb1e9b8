format: 1
kind: storm
title: Storm of 27 August 2015
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2015-08-25T22:30:00Z
end: 2015-08-29T22:30:00Z
t0: 2015-08-27T04:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-08-TP-02
archives: [ccmc, vires, tudelft]
