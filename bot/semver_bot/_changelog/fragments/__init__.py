"""Entries kept one to a file, and the tools that gather them."""
