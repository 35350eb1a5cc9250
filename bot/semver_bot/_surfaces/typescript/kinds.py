"""The kinds of change that only TypeScript has."""
