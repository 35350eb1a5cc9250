"""A verdict or a list of changes, written out for people and programs."""
