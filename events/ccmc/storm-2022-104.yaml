format: 1
kind: storm
title: Storm of 14 April 2022
source: Detected in the ap record by CCMC's rule (single peak)
start: 2022-04-13T10:30:00Z
end: 2022-04-16T16:30:00Z
t0: 2022-04-14T16:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2022-04-TP-02
archives: [ccmc, vires, tudelft]
