"""The public API of Python packages."""
