format: 1
kind: storm
title: Storm of 3–7 April 2010
source: Forootan et al. 2023, Table 1
start: 2010-04-03
end: 2010-04-07
peak_ap: 179
satellites: [champ, goce, grace-a]
ccmc_id: 2010-04-TP-01
assimilation: {from: champ, validate: goce}
