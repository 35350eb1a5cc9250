"""semver-bot holds a library to its semantic-versioning promise."""

__version__ = "0.1.0"
