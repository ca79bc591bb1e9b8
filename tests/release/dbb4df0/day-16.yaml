kind: period
start: 2005-05-16
end: 2005-05-16
satellites: [grace-a]
models: [jb2008, nrlmsise00]
