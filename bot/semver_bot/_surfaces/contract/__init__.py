"""The entries of the files that a policy names under `[[contract]]`."""
