"""How a Go module is shipped."""
