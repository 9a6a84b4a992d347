"""The programs that run the engine and show its frames."""
