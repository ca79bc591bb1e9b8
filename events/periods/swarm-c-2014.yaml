format: 1
kind: period
title: Swarm-C, June 2014 to May 2015
source: Kodikara et al. 2018
start: 2014-06-01
end: 2015-05-31
satellites: [swarm-c]
models: [nrlmsise00, nrlmsise00-daily, nrlmsis2, jb2008]
observations:
  # The paper uses the accelerometer's densities, not those derived from the orbit.
  swarm-c: {vires_dataset: SW_OPER_DNSCACC_2_}
