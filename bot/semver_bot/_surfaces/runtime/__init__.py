"""The oldest runtime that a project supports."""
