"""What a project of each language is: its files, manifests, packages, version and runtime."""
