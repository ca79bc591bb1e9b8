format: 1
kind: storm
title: Storm of 28–31 October 2003
source: Forootan et al. 2023, Table 1
start: 2003-10-28
end: 2003-10-31
peak_ap: 400
satellites: [champ, grace-a]
ccmc_id: 2003-10-TP-01
assimilation: {from: champ, validate: grace-a}
