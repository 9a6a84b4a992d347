"""Instances and results, read and written."""
