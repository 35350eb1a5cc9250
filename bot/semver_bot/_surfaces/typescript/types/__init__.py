"""Whether one type is another, and whether it fits where another is wanted."""
