format: 1
kind: storm
title: Storm of 19 January 2026
source: Detected in the ap record by CCMC's rule (single peak)
start: 2026-01-18T13:30:00Z
end: 2026-01-21T19:30:00Z
t0: 2026-01-19T19:30:00Z
peak_ap: 300
satellites: [grace-fo, swarm-a, swarm-b]
