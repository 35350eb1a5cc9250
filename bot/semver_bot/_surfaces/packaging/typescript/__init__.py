"""How an npm package is shipped."""
