"""The little of a type checker that it takes to tell whether one type fits another."""
