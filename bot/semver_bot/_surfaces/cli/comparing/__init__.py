"""What changed between two versions of a command line."""
