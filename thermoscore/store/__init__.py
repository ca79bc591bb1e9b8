"""Every file that we write: its schema, version and migrations, and the output folder."""
