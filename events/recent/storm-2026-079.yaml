format: 1
kind: storm
title: Storm of 20 March 2026
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2026-03-19T16:30:00Z
end: 2026-03-24T22:30:00Z
t0: 2026-03-20T22:30:00Z
peak_ap: 132
satellites: [grace-fo, swarm-a, swarm-b]
