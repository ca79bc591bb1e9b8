format: 1
kind: storm
title: Storm of 23–29 September 2020
source: Forootan et al. 2023, Table 1
start: 2020-09-23
end: 2020-09-29
peak_ap: 67
satellites: [swarm-b, swarm-c]
assimilation: {from: swarm-c, validate: swarm-b}
