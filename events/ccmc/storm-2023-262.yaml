format: 1
kind: storm
title: Storm of 19 September 2023
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2023-09-17T22:30:00Z
end: 2023-09-21T13:30:00Z
t0: 2023-09-19T04:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2023-09-TP-02
archives: [ccmc, vires, tudelft]
