"""Run a user's algorithm, and make sense of what it returns."""
