"""The records of a result, each defined once. Their fields are keys in users' files; see docs/architecture.md."""
