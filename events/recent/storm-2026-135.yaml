format: 1
kind: storm
title: Storm of 15 May 2026
source: Detected in the ap record by CCMC's rule (single peak)
start: 2026-05-14T16:30:00Z
end: 2026-05-17T22:30:00Z
t0: 2026-05-15T22:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
