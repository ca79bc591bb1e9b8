format: 1
kind: suite
title: The Swarm-C year of Kodikara et al. 2018
source: Kodikara et al. 2018
events:
  - swarm-c-2014
