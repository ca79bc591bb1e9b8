format: 1
kind: storm
title: Storm of 17 August 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-08-16T10:30:00Z
end: 2024-08-19T16:30:00Z
t0: 2024-08-17T16:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
