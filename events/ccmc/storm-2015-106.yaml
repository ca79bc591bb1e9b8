format: 1
kind: storm
title: Storm of 16 April 2015
source: Detected in the ap record by CCMC's rule (single peak)
start: 2015-04-15T16:30:00Z
end: 2015-04-18T22:30:00Z
t0: 2015-04-16T22:30:00Z
peak_ap: 80
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-04-TP-02
archives: [ccmc, vires, tudelft]
