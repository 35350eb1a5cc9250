"""The kinds of change to how an npm package is shipped."""
