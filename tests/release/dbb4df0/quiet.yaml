kind: period
title: A quiet morning
start: 2005-05-14
end: 2005-05-14T12:00
satellites: [grace-a]
models: [jb2008, nrlmsise00]
