"""For each framework: what its calls declare."""
