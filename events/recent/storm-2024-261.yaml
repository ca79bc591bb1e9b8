format: 1
kind: storm
title: Storm of 17 September 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-09-15T19:30:00Z
end: 2024-09-19T01:30:00Z
t0: 2024-09-17T01:30:00Z
peak_ap: 154
satellites: [grace-fo, swarm-a, swarm-b]
