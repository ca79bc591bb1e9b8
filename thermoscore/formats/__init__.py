"""From bytes to tables and fields, one file a format. Nothing here knows of events, caches or models."""
