format: 1
kind: storm
title: Storm of 24 March 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-03-23T07:30:00Z
end: 2024-03-26T13:30:00Z
t0: 2024-03-24T13:30:00Z
peak_ap: 236
satellites: [grace-fo, swarm-a, swarm-b]
