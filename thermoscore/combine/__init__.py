"""Ensembles and assimilation. What they make is one more model, forecast strictly out of sample."""
