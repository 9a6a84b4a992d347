"""The parts of the bounds and of `exact`. Only `master` imports HiGHS."""
