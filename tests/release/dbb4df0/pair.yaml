kind: period
start: 2005-05-14T06:00
end: 2005-05-14T09:00
satellites: [grace-a]
observations: {synthetic: synthetic.csv}
assimilation: {from: grace-a, validate: synthetic}
