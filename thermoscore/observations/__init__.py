"""A satellite's checked series, from the user's files or an archive."""
