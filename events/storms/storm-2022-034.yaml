format: 1
kind: storm
title: Storm of 3–4 February 2022
source: The minor storm in which a launch of Starlink satellites was lost; the interval is ours
start: 2022-02-01
end: 2022-02-06
peak_ap: 56
satellites: [grace-fo, swarm-a, swarm-b]
