"""Gridded model output. A format says how to get time, grid, height and density; one flythrough serves all."""
