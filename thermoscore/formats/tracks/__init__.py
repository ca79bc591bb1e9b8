"""The formats of series along a track, whether observed or modelled."""
