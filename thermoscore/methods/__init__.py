"""Ways of scoring: plain, ensembles and assimilation. Each is a `Method`, and forecasts strictly out of sample."""
