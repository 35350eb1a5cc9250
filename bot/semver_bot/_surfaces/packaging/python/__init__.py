"""How a wheel is shipped."""
