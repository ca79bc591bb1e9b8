format: 1
kind: storm
title: Storm of 12 September 2024
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2024-09-11T04:30:00Z
end: 2024-09-15T22:30:00Z
t0: 2024-09-12T10:30:00Z
peak_ap: 132
satellites: [grace-fo, swarm-a, swarm-b]
