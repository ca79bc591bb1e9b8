format: 1
kind: storm
title: Storm of 29 May 2025
source: Detected in the ap record by CCMC's rule (single peak)
start: 2025-05-27T19:30:00Z
end: 2025-05-31T01:30:00Z
t0: 2025-05-29T01:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
