"""From cells to columns to links: the steps that all tabular formats share."""
