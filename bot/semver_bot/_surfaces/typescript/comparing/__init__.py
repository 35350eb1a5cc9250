"""From two APIs to the changes between them."""
