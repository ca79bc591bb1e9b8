format: 1
coverage_loss: 0.02
rules:
  - {protocol: timescale, scopes: [epoch], metric: std_oc, tolerance: 0.001, relative: 0.001}
