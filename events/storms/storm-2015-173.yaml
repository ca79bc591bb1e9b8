format: 1
kind: storm
title: Storm of 21–24 June 2015
source: Bruinsma et al. 2018, Table 3
start: 2015-06-21
end: 2015-06-24
peak_ap: 236
satellites: [grace-a, swarm-a, swarm-b]
ccmc_id: 2015-06-TP-02
