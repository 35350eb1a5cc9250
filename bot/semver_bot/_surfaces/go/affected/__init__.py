"""Which names a diff can bear on."""
