"""The search for a small instance on which an algorithm does badly."""
