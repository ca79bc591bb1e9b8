format: 1
kind: storm
title: Storm of 28 June 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-06-27T04:30:00Z
end: 2024-06-30T10:30:00Z
t0: 2024-06-28T10:30:00Z
peak_ap: 179
satellites: [grace-fo, swarm-a, swarm-b]
