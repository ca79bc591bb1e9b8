format: 1
kind: storm
title: Storm of 31 March to 3 April 2007
source: Kalafatoglu Eyiguler et al. 2019, Table 1, which gives the day; the interval around it is ours
start: 2007-03-31
end: 2007-04-03
peak_ap: 48
satellites: [champ, grace-a]
quiet_threshold: {champ: 1.25e-13}
