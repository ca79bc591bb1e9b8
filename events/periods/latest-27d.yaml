format: 1
kind: period
title: The latest 27 days in the archives
source: One solar rotation, the window of Bruinsma et al. 2018
last: 27d
satellites: [swarm-a, swarm-b]
