format: 1
kind: storm
title: Storm of 15–26 March 2015
source: Forootan et al. 2023, Table 1
start: 2015-03-15
end: 2015-03-26
peak_ap: 179
satellites: [swarm-b, swarm-c, swarm-a, grace-a]
ccmc_id: 2015-03-TP-01
assimilation: {from: swarm-c, validate: swarm-b}
