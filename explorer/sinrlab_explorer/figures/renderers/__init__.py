"""One file a drawing library. Each draws a Sheet, and knows no picture."""
