"""Readers of along-track files. Model tracks come in the same formats, so they are read here too."""
