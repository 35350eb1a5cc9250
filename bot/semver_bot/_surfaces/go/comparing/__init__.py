"""Two versions of a module to findings."""
