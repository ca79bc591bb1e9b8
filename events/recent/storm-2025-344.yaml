format: 1
kind: storm
title: Storm of 10 December 2025
source: Detected in the ap record by CCMC's rule (single peak)
start: 2025-12-09T16:30:00Z
end: 2025-12-12T22:30:00Z
t0: 2025-12-10T22:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
