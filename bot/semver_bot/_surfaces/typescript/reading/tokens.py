"""The pieces of the scans, which tell a file's imports and exports far more quickly than parsing does.

A scan may find what is not there, which costs only time. It must not miss anything. So it never decides what is code
and what is a string or a comment: it starts at every occurrence of a keyword, and reads the tokens that follow, with
any spacing and comments between them.
"""

import re

from semver_bot._languages.javascript.files import is_javascript
from semver_bot._patterns import lazy_pattern

_COMMENT = r"//.*+|/\*(?s:.*?)\*/"
GAP = rf"(?:\s++|{_COMMENT})*+"
NAME = r"""[^\s!"#%&'()*+,\-./:;<=>?@\[\]^`{|}~]++"""
STRING = r"""(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""
LIST = rf"\{{(?:{_COMMENT}|{STRING}|[^{{}}/\"'])*+\}}"

WORD = lazy_pattern(NAME)
# Each of its lines starts with a star, which no code around a statement does.
_LAID_OUT_DOC = lazy_pattern(r"/\*\*\n(?:[ \t]*+\*(?!/)[^*\n]*+(?:\*(?!/)[^*\n]*+)*+\n)++[ \t]*+\*/")
_ESCAPE = lazy_pattern(r"\\(.)")


def after(keyword: str, tokens: str) -> re.Pattern[str]:
    """Only the keyword is consumed, so that a false start within a comment cannot swallow a statement."""
    return lazy_pattern(rf"{keyword}(?={tokens})")


def code_of(path: str, text: str) -> str:
    """Doc comments are most of some files, and their examples are full of imports. JavaScript's hold its types."""
    return text if is_javascript(path) else _LAID_OUT_DOC.sub("/**/", text)


def may_be_commonjs(path: str, code: str) -> bool:
    """Then any statement may export anything, and only the parser can tell."""
    return is_javascript(path) and ("exports" in code or "require" in code)


def content_of(string: str) -> str:
    return _ESCAPE.sub(r"\1", string[1:-1]) if "\\" in string else string[1:-1]
