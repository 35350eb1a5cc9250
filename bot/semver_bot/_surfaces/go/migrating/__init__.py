"""Finds the lines of a caller's Go that a change hits, and rewrites those for which there is a proof."""
