format: 1
kind: storm
title: Storm of 6–9 September 2017
source: Forootan et al. 2023, Table 1
start: 2017-09-06
end: 2017-09-09
peak_ap: 236
satellites: [swarm-b, swarm-c, swarm-a, grace-a]
ccmc_id: 2017-09-TP-01
assimilation: {from: swarm-c, validate: swarm-b}
