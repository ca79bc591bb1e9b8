kind: period
start: 2001-01-01
end: 2001-01-02
satellites: [goce]
