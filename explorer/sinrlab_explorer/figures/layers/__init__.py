"""What can be drawn on the plane besides the links, one layer a file."""
