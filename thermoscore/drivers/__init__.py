"""Solar and geomagnetic index tables, and their look-ups."""
