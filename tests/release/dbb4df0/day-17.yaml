kind: period
start: 2005-05-17
end: 2005-05-17
satellites: [grace-a]
models: [jb2008, nrlmsise00]
