"""Downloads and the cache: the only code that opens a connection."""
