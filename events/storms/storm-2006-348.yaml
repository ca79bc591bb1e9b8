format: 1
kind: storm
title: Storm of 13–16 December 2006
source: Kalafatoglu Eyiguler et al. 2019, Table 1, which gives the day; the interval around it is ours
start: 2006-12-13
end: 2006-12-16
peak_ap: 236
satellites: [champ, grace-a]
ccmc_id: 2006-12-TP-01
quiet: {start: 2006-12-13T15:00, end: 2006-12-14T14:00}
quiet_threshold: {champ: 1.25e-13}
