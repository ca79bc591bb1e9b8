format: 1
kind: storm
title: Storm of 3 December 2025
source: Detected in the ap record by CCMC's rule (single peak)
start: 2025-12-02T13:30:00Z
end: 2025-12-05T19:30:00Z
t0: 2025-12-03T19:30:00Z
peak_ap: 111
satellites: [grace-fo, swarm-a, swarm-b]
