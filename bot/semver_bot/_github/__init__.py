"""GitHub's REST API, its tokens and its JSON."""
