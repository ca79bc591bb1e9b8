format: 1
kind: storm
title: Storm of 12 November 2025
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2025-11-10T19:30:00Z
end: 2025-11-15T07:30:00Z
t0: 2025-11-12T01:30:00Z
peak_ap: 300
satellites: [grace-fo, swarm-a, swarm-b]
