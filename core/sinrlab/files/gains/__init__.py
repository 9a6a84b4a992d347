"""Given gains: from a matrix between links, or from readings between nodes."""
