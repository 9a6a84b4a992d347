"""Rules from the literature, one a file."""
