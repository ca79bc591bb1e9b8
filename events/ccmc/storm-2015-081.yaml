format: 1
kind: storm
title: Storm of 22 March 2015
source: Detected in the ap record by CCMC's rule (single peak)
start: 2015-03-21T01:30:00Z
end: 2015-03-24T07:30:00Z
t0: 2015-03-22T07:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-03-TP-02
archives: [ccmc, vires, tudelft]
