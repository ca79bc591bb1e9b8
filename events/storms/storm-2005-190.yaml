format: 1
kind: storm
title: Storm of 8–14 July 2005
source: Bruinsma et al. 2018, Table 3; Kalafatoglu Eyiguler et al. 2019, Table 1
start: 2005-07-08
end: 2005-07-14
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2005-07-TP-01
quiet_threshold: {champ: 1.25e-13}
