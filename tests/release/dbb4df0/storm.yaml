format: 1
kind: storm
start: 2005-05-14
end: 2005-05-17
satellites: [grace-a]
models: [jb2008]
