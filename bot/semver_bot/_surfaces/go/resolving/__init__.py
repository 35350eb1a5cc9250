"""Names across files: what is public, and what a name stands for."""
