"""Traces a program from its entry point to its parser, on symbolic values. None of its code ever runs."""
