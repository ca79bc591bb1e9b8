kind: period
start: 2005-05-14
end: 2005-05-14
satellites: [grace-a]
models: [jb2008, nrlmsise00]
