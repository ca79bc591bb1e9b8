"""The names under which the methods' own models are scored and stored."""

# The ensemble whose weights and bias are updated hourly from earlier observations.
BEST = "ensemble-best"

# The references of forecasts and ensembles.
PERSISTENCE = "persistence"
FILTERED_MEMBER = "filtered-member"
# The ending of the name of a model that is scaled by its recent O/C.
CORRECTED = "-corrected"

# The ensemble that is fitted on other events, and its references: one member that is fitted in the same way, and the
# members' plain geometric mean.
BLEND = "ensemble-blend"
BLEND_OF_ONE = "ensemble-blend-of-one"
GEOMETRIC_MEAN = "ensemble-geometric-mean"

# The model that assimilation calibrates, its calibrated forecast, and the forecast by mere scaling.
PLAIN = "nrlmsise00"
CALIBRATED = "cda-nrlmsise00"
SCALED = "scaled-nrlmsise00"
