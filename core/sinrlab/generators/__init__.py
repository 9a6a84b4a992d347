"""Instances made to order."""

from sinrlab.generators.catalogue import GENERATORS, generate

__all__ = ["GENERATORS", "generate"]
