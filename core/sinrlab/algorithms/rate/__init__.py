"""Algorithms for the sum rate. Every link is in range there, so a copy is an instance row."""
