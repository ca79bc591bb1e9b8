format: 1
kind: storm
title: Storm of 20 September 2015
source: Detected in the ap record by CCMC's rule (single peak)
start: 2015-09-19T01:30:00Z
end: 2015-09-22T07:30:00Z
t0: 2015-09-20T07:30:00Z
peak_ap: 132
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-09-TP-02
archives: [ccmc, vires, tudelft]
