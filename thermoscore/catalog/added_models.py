"""The names under which the methods' own models are scored and stored."""

BEST = "ensemble-best"
# The model that assimilation calibrates, its calibrated forecast, and the forecast by mere scaling.
PLAIN, CALIBRATED, SCALED = "nrlmsise00", "cda-nrlmsise00", "scaled-nrlmsise00"
