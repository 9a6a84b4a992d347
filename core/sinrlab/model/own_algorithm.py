"""The names under which earlier releases pickled a user's algorithm. The code is in `sinrlab.user_code`."""

from sinrlab.user_code import Given, InFile, Installed, OwnAlgorithm, _unpickled, latest

__all__ = ["Given", "InFile", "Installed", "OwnAlgorithm", "_unpickled", "latest"]
