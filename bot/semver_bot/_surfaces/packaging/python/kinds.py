"""The kinds of change to how a wheel is shipped."""
