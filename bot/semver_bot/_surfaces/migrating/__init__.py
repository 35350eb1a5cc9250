"""What the languages share in carrying a caller from one version of a library to another."""
