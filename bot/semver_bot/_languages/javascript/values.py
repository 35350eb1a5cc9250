"""Values from a configuration file, which may not have the shape that they should."""

from typing import Any

UNKNOWN_KEYS = "..."
"""A table that was read from a script has this key if it may have others that cannot be read."""


def strings(value: object) -> list[str]:
    """The strings in a value that should be a string or a list of them."""
    items = value if isinstance(value, list) else [value]
    return [item for item in items if isinstance(item, str)]


def table(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
