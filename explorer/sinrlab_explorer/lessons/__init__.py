"""Lessons: small TOML files, each a live instance with a few steps of text."""
