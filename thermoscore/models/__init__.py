"""Models: a track and drivers go in, densities come out."""
