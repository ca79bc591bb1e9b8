format: 1
kind: storm
title: Storm of 26 August 2018
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2018-08-24T22:30:00Z
end: 2018-08-28T16:30:00Z
t0: 2018-08-26T04:30:00Z
peak_ap: 154
satellites: [grace-fo, swarm-a, swarm-b]
ccmc_id: 2018-08-TP-01
archives: [ccmc, vires, tudelft]
