format: 1
kind: storm
title: Storm of 19 April 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-04-18T13:30:00Z
end: 2024-04-21T19:30:00Z
t0: 2024-04-19T19:30:00Z
peak_ap: 132
satellites: [grace-fo, swarm-a, swarm-b]
