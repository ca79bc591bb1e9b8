format: 1
kind: storm
title: Storm of 30 August to 1 September 2005
source: Kalafatoglu Eyiguler et al. 2019, Table 1, which gives the day; the interval around it is ours
start: 2005-08-30
end: 2005-09-01
peak_ap: 132
satellites: [champ, grace-a]
ccmc_id: 2005-08-TP-02
quiet_threshold: {champ: 1.25e-13}
