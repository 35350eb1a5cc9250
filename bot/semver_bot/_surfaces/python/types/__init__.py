"""Types: what an annotation stands for, and whether one type fits another."""
