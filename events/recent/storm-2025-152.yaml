format: 1
kind: storm
title: Storm of 1 June 2025
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2025-05-31T01:30:00Z
end: 2025-06-05T07:30:00Z
t0: 2025-06-01T07:30:00Z
peak_ap: 179
satellites: [grace-fo, swarm-a, swarm-b]
