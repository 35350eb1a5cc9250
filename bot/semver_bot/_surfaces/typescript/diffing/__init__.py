"""From two trees to their changes, each with its message and a caller's line."""
