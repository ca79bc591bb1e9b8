kind: period
title: The quiet day of 14 May 2005
start: 2005-05-14
end: 2005-05-14
satellites: [grace-a]
models: [nrlmsise00, nrlmsise00-daily, nrlmsis2, jb2008, tiegcm-heelis]
