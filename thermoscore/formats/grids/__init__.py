"""The formats of gridded model output."""
