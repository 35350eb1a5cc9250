"""The public API of Python packages. Start at `api`. Files pass through `reading`, `resolving` and `comparing`."""
