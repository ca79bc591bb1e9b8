format: 1
kind: storm
title: Storm of 14 May 2019
source: Detected in the ap record by CCMC's rule (single peak)
start: 2019-05-13T01:30:00Z
end: 2019-05-16T07:30:00Z
t0: 2019-05-14T07:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2019-05-TP-02
archives: [ccmc, vires, tudelft]
