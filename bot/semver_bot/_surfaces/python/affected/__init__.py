"""Which names a diff can bear on, so that no other file has to be parsed."""
