"""Markdown, reStructuredText and plain text, each read into the same outline."""
