"""Bounds on a stranger's input, each well above what real projects bring."""

MAX_FILE_BYTES = 32 * 1024 * 1024
MAX_FILES = 500_000
MAX_NESTING = 200

TOO_LARGE = f"it is larger than the file size limit of {MAX_FILE_BYTES >> 20} MiB"
TOO_DEEP = f"it is nested deeper than the nesting limit of {MAX_NESTING} levels"
