format: 1
kind: storm
title: Storm of 21–25 May 2007
source: Kalafatoglu Eyiguler et al. 2019, Table 1, which gives the day; the interval around it is ours (its Kp of 5+ is that of 23 May, and 24 May reaches 6-)
start: 2007-05-21
end: 2007-05-25
peak_ap: 67
satellites: [champ, grace-a]
quiet_threshold: {champ: 1.25e-13}
