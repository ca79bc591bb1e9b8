kind: period
start: 2005-05-15
end: 2005-05-15
satellites: [grace-a]
models: [jb2008, nrlmsise00]
