format: 1
kind: storm
title: Storm of 25 October 2016
source: Detected in the ap record by CCMC's rule (single peak)
start: 2016-10-24T07:30:00Z
end: 2016-10-27T13:30:00Z
t0: 2016-10-25T13:30:00Z
peak_ap: 94
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2016-10-TP-02
archives: [ccmc, vires, tudelft]
