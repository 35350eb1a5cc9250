"""Questions about a repository's past: its releases and its merges."""
