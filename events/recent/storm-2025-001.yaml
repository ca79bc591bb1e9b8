format: 1
kind: storm
title: Storm of 1 January 2025
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-12-31T04:30:00Z
end: 2025-01-03T10:30:00Z
t0: 2025-01-01T10:30:00Z
peak_ap: 207
satellites: [grace-fo, swarm-a, swarm-b]
