"""What every algorithm is given and gives back: solve, the registry, Result, bounds and traces."""
