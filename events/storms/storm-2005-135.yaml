format: 1
kind: storm
title: Storm of 14–17 May 2005
source: Bruinsma et al. 2018, Table 3; Kalafatoglu Eyiguler et al. 2019, Table 1
start: 2005-05-14
end: 2005-05-17
peak_ap: 236
satellites: [grace-a, champ]
ccmc_id: 2005-05-TP-02
models: [nrlmsise00, nrlmsise00-daily, nrlmsis2, jb2008, tiegcm-heelis]
archives: [ccmc, vires, tudelft]
quiet_threshold: {champ: 1.25e-13}
