kind: period
start: 2007-06-30
end: 2007-06-30T03:00
satellites: [champ]
models: [jb2008]
