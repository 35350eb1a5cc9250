"""For each language: its entry points, its imports, and its syntax in the form that the tracer walks."""
