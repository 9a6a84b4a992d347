"""One file an algorithm, one registry, one Result."""
