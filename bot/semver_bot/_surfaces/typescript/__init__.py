"""The TypeScript surface: what the entry points of each published package export."""
