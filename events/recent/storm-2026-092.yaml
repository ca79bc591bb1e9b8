format: 1
kind: storm
title: Storm of 2 April 2026
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2026-04-01T10:30:00Z
end: 2026-04-05T16:30:00Z
t0: 2026-04-02T16:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
