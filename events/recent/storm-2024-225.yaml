format: 1
kind: storm
title: Storm of 12 August 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-08-10T19:30:00Z
end: 2024-08-14T01:30:00Z
t0: 2024-08-12T01:30:00Z
peak_ap: 207
satellites: [grace-fo, swarm-a, swarm-b]
