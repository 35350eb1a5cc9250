"""From the text of one file to its record. Only this package and `uses` need the parser."""
