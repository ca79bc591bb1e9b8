"""Named columns, whatever file they come from, and what they mean."""
