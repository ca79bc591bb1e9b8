format: 1
kind: storm
title: Storm of 25–29 March 2008
source: Forootan et al. 2023, Table 1
start: 2008-03-25
end: 2008-03-29
peak_ap: 48
satellites: [champ, grace-a]
assimilation: {from: grace-a, validate: champ}
