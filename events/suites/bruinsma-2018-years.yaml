format: 1
kind: suite
title: The three years of Bruinsma et al. 2018
source: Bruinsma et al. 2018, section 3.2
events:
  - year-2002
  - year-2007
  - year-2012
