"""The algorithms. `solving/registry.py` lists them."""
