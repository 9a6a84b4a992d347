"""What the browser sends when the user acts. Each module lists its edits by name in `EDITS`."""
