"""The kinds of change to how a Go module is shipped."""
