format: 1
kind: storm
title: Storm of 18–31 July 2004
source: Bruinsma et al. 2018, Table 3; Forootan et al. 2023, Table 1
start: 2004-07-18
end: 2004-07-31
peak_ap: 300
satellites: [champ, grace-a]
ccmc_id: 2004-07-TP-01
assimilation:
  from: champ
  validate: grace-a
  interval: {start: 2004-07-21, end: 2004-07-29}
