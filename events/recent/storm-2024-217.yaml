format: 1
kind: storm
title: Storm of 4 August 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-08-03T07:30:00Z
end: 2024-08-06T13:30:00Z
t0: 2024-08-04T13:30:00Z
peak_ap: 132
satellites: [grace-fo, swarm-a, swarm-b]
