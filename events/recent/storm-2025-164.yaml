format: 1
kind: storm
title: Storm of 13 June 2025
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2025-06-11T19:30:00Z
end: 2025-06-15T22:30:00Z
t0: 2025-06-13T01:30:00Z
peak_ap: 111
satellites: [grace-fo, swarm-a, swarm-b]
