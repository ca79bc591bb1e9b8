"""Results to bytes and back: JSON with its versions and migrations, CSV and netCDF."""
