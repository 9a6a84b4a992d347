"""The algorithms of the paper, which colour or pack its conflict graphs."""
