format: 1
kind: storm
title: Storm of 4 May 2026
source: Detected in the ap record by CCMC's rule (single peak)
start: 2026-05-03T13:30:00Z
end: 2026-05-06T19:30:00Z
t0: 2026-05-04T19:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
