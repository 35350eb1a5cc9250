"""The marks in doc comments that mean the same in every language."""

import re

_INTERNAL = re.compile(r"(?<![\w`@.])@internal(?![\w/-]|\.\w)|(?<!`):meta private:")
_EXPERIMENTAL = re.compile(r"(?<![\w`@.])@(?:experimental|alpha|beta)(?![\w/-]|\.\w)")


def is_internal(doc: str) -> bool:
    return ("@internal" in doc or ":meta" in doc) and _INTERNAL.search(doc) is not None


def is_experimental(doc: str) -> bool:
    return "@" in doc and _EXPERIMENTAL.search(doc) is not None
