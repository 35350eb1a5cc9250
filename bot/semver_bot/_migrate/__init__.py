"""A library's changes, applied to the code of those who use it."""
