format: 1
kind: storm
title: Storm of 16 May 2024
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2024-05-15T01:30:00Z
end: 2024-05-19T19:30:00Z
t0: 2024-05-16T07:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
