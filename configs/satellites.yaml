# first, last and gaps are where the archives are known to hold nothing; last is exclusive.
# vires is the HAPI dataset, tudelft the folder and file prefix, ccmc the name in CCMC's track files.
# CCMC scored Swarm-B too, but its track repository does not have it.
# ids are the labels in orbit files: the NORAD number, the international designator, and SP3's id.
satellites:
  champ:
    title: CHAMP
    ids: [26405, 2000-039B, L06]
    first: 2000-07-29
    last: 2010-09-05
    gaps: [[2005-03-01, 2005-07-06]]
    vires: CH_OPER_DNS_ACC_2_
    tudelft: CHAMP_data/CH_DNS_ACC
    ccmc: CHAMP
  grace-a:
    title: GRACE-A
    ids: [27391, 2002-012A, L09]
    aliases: [grace, grace1]
    first: 2002-04-04
    last: 2017-11-01
    vires: GR_OPER_DNS1ACC_2_
    tudelft: GRACE_data/GA_DNS_ACC
    ccmc: GRACE-A
  grace-b:
    title: GRACE-B
    ids: [27392, 2002-012B, L10]
    aliases: [grace2]
    first: 2002-04-04
    last: 2017-05-23
    vires: GR_OPER_DNS2ACC_2_
    tudelft: GRACE_data/GB_DNS_ACC
  grace-fo:
    title: GRACE-FO
    ids: [43476, 2018-047A, L64]
    twin_ids: [43477, 2018-047B, L65]
    aliases: [gracec, gracefo1]
    first: 2018-05-29
    vires: GF_OPER_DNS1ACC_2_
    tudelft: GRACE-FO_data/GC_DNS_ACC
    ccmc: GRACE-FO
  goce:
    title: GOCE
    ids: [34602, 2009-013A, L15]
    first: 2009-11-01
    last: 2013-11-12
    tudelft: GOCE_data/GO_DNS_ACC
    ccmc: GOCE
  swarm-a:
    title: Swarm-A
    ids: [39452, 2013-067B, L47]
    first: 2014-01-01
    vires: SW_OPER_DNSAPOD_2_
    tudelft: Swarm_data/SA_DNS_POD
    ccmc: SWARM-A
  swarm-b:
    title: Swarm-B
    ids: [39451, 2013-067A, L48]
    first: 2014-01-01
    vires: SW_OPER_DNSBPOD_2_
    tudelft: Swarm_data/SB_DNS_POD
  swarm-c:
    title: Swarm-C
    ids: [39453, 2013-067C, L49]
    first: 2014-01-01
    vires: SW_OPER_DNSCPOD_2_
    tudelft: Swarm_data/SC_DNS_POD
  stella:
    title: Stella
    ids: [22824, 1993-061B, L56]
  starlette:
    title: Starlette
    ids: [7646, 1975-010A, L55]
  global-mean:
    title: Global mean
