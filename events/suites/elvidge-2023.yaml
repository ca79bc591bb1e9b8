format: 1
kind: suite
title: The two periods of Elvidge et al. 2023
source: Elvidge et al. 2023, section 4
events:
  - elvidge-2002
  - elvidge-2009
