"""What every layer shares: tracks, times, errors, executors and files."""
