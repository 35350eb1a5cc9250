"""Whether a type is the one that it was, and whether a constraint admits what it did."""
