format: 1
kind: storm
title: Storm of 14 March 2026
source: Detected in the ap record by CCMC's rule (single peak)
start: 2026-03-12T19:30:00Z
end: 2026-03-16T01:30:00Z
t0: 2026-03-14T01:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
