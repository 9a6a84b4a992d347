"""Questions asked of instances and results: why, how good, how it scales."""
