"""The public API of Python packages. Start at `api`; files pass through `reading`, `resolving` and `comparing`."""
