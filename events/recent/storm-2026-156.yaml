format: 1
kind: storm
title: Storm of 5 June 2026
source: Detected in the ap record by CCMC's rule (single peak)
start: 2026-06-04T10:30:00Z
end: 2026-06-07T16:30:00Z
t0: 2026-06-05T16:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
