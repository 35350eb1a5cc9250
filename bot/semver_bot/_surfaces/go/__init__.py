"""The Go surface: the exported API of one module, read with tree-sitter and no toolchain."""
