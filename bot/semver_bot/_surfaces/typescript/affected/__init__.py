"""Which public names a diff can bear on."""
