format: 1
kind: storm
title: Storm of 15 April 2025
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2025-04-14T16:30:00Z
end: 2025-04-18T19:30:00Z
t0: 2025-04-15T22:30:00Z
peak_ap: 179
satellites: [grace-fo, swarm-a, swarm-b]
