"""The names under which the methods' own models are scored and stored."""

BEST = "ensemble-best"
# The references of forecasts and ensembles, and the ending of a model that is scaled by its recent O/C.
PERSISTENCE, FILTERED_MEMBER, CORRECTED = "persistence", "filtered-member", "-corrected"
# The ensemble that is fitted on other events, and one member that is fitted in the same way.
BLEND, BLEND_OF_ONE = "ensemble-blend", "ensemble-blend-of-one"
# The model that assimilation calibrates, its calibrated forecast, and the forecast by mere scaling.
PLAIN, CALIBRATED, SCALED = "nrlmsise00", "cda-nrlmsise00", "scaled-nrlmsise00"
