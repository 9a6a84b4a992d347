"""Files that hold arrays of numbers."""
