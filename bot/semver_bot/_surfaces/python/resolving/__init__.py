"""What declarations mean within one tree: imports followed, classes linked, annotations and values worked out."""
