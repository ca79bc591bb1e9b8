format: 1
kind: storm
title: Storm of 27 September 2017
source: Detected in the ap record by CCMC's rule (single peak)
start: 2017-09-26T16:30:00Z
end: 2017-09-29T22:30:00Z
t0: 2017-09-27T22:30:00Z
peak_ap: 111
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2017-09-TP-02
archives: [ccmc, vires, tudelft]
