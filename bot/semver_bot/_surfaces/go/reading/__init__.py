"""One file's text to a record that can be cached."""
