"""Command lines, read without running them.

`programs` finds what a tree installs. One of `languages` lowers a program's source to Python's `ast`, and `reading`
traces that from the entry point. Calls into a framework reach its model in `frameworks`, which builds a
`model.Command`. `comparing` turns two of those into changes.
"""
