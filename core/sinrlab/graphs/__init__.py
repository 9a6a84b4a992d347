"""Length groups and classes, the conflict graphs and the inductive order."""
