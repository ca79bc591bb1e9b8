format: 1
kind: storm
title: Storm of 9–13 May 2024
source: The Gannon storm; the interval is ours
start: 2024-05-09
end: 2024-05-13
peak_ap: 400
satellites: [swarm-a, swarm-b]
assimilation: {from: swarm-a, validate: swarm-b}
