"""What changed between two trees, and whether a caller can tell."""
