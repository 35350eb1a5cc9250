"""A stand-in for GitHub Enterprise Server on loopback, as awkward as the real one where that matters."""
