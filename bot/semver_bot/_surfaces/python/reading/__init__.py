"""What one file declares, read with no look at any other, so that it can be cached by content."""
