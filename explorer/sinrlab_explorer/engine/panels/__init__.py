"""The parts of the page around the pictures, as HTML."""
