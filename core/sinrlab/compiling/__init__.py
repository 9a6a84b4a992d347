"""Hot loops: compiling them with Numba, and keeping what was compiled."""
