format: 1
kind: storm
title: Storm of 10 October 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-10-09T10:30:00Z
end: 2024-10-12T16:30:00Z
t0: 2024-10-10T16:30:00Z
peak_ap: 300
satellites: [grace-fo, swarm-a, swarm-b]
