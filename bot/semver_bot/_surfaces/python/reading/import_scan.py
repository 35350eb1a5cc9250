"""What a file's tokens tell of the names that it takes from others, at a fraction of the cost of parsing it.

Comments and strings are told from code first, and nothing after that depends on how a statement is laid out.
Every answer may be too wide, and none may be too narrow.
"""

import re
from functools import cached_property

from msgspec import Struct

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.reading.outline import STRING

_ONE_LINE_STRING = r""" "(?!"")(?:[^"\\\n]|\\.)*+" | '(?!'')(?:[^'\\\n]|\\.)*+' """
_CODE_THEN_PROSE = lazy_pattern(rf"""(?x) ((?:[^\#'"]++|{_ONE_LINE_STRING})*+) (\#.*|{STRING}|['"]|\Z)""")
# Since Python 3.12 a field of an f-string may hold the string's own quotes, which only a parser can follow.
_F_STRING = lazy_pattern(r"""(["'])(?:(?<=\W[fFtT].)|(?<=\W[fFtT][rR].)|(?<=\W[rR][fFtT].))((?:(?!\1).)*+)""")
# A line that is indented further, or starts with a closing bracket, can only belong to the same definition.
_FUNCTION = lazy_pattern(
    r"\n([ \t]*+)(?:async[ \t]++)?def[ \t]++(?!__getattr__\b).*+(?:\n(?:\1[ \t)].*+|[ \t]*+(?=\n)))*+"
)
_FROM_IMPORT = lazy_pattern(r"from\b([\w. \t]+?)\bimport\b[ \t]*+(\([\w\s,]*+\)|[\w \t,*]*+)")
_PLAIN_IMPORT_LINE = lazy_pattern(r"\n[ \t]*+from\b[\w. \t]+?\bimport\b[ \t]*+(?:\([\w\s,]*+\)|[\w \t,*]*+)")
_CLASS_HEADER = lazy_pattern(r"\n[ \t]*+class[ \t]++\w++\([\w\s.,=\[\]]*+\)")
_DECORATOR_LINE = lazy_pattern(r"\n[ \t]*+@.*+")
_LITERAL_ALL = lazy_pattern(r"""__all__[^=\n]*+=\s*+[\[(](?:[\s,]++|"\w++"|'\w++')*+[\])][ \t]*+$""", re.MULTILINE)
_FIRST_TO_LAST_QUOTE = lazy_pattern(r"""["'].*["']""")
_OWNERS_BACKWARDS = lazy_pattern(r"(?:\s*+\.[\s)]*+(\w++))++")
_WORD = lazy_pattern(r"\w+")
_OWNED = lazy_pattern(r"[\w.]")
_IMPORT_ALL = lazy_pattern(rb"import[\s\\]*+\*")
_REACH_THE_NAMESPACE = ("global", "globals", "global_enum", "locals", "vars", "exec", "modules", "__getattr__")
_HANDS_ITSELF_OVER = lazy_pattern(rb"__name__(?<!\.__name__)(?! ==)")
# A word is just used where it is called, or asked for a private member that holds no names.
_NOT_JUST_USED = r"(?![ \t]*+\(|\._(?!_all__|_members__|_dict__|_name__))"
_TYPE_ARGUMENT = lazy_pattern(r"(?<=\w)\[\[?+\w++\]")
# What stands on its line before a word that is only inherited from, tested for or returned.
_BEFORE_A_PLAIN_USE = lazy_pattern(rb"[ \t]*+class \w++\([\w., ]*+|.*\bis(?:instance|subclass)\([\w., (]*+|.*-> |.*\w")
_IMPORT_WITH_NO_ALIAS = lazy_pattern(rb"[ \t]*+from [\w.]++ import (?:\w++(?:, \w++)*+|\(\w++(?:, \w++)*+\))(?:\n|\Z)")
_MAX_LINE_BYTES = 200


class FromImport(Struct, frozen=True):
    module: str
    """As written, with its leading dots."""
    words: list[str]


class ImportScan:
    def __init__(self, source: bytes) -> None:
        self.source = source
        """In UTF-8, with plain line endings."""

    @cached_property
    def may_import_all(self) -> bool:
        return _IMPORT_ALL.search(self.source) is not None

    def may_bind(self, word: str) -> bool:
        """Whether the module may have this name, in any way at all."""
        if self._may_bind_any_name:
            return True
        if word.encode() not in self.source:
            return False
        if not self.is_sure or re.search(rf"def[ \t]++{re.escape(word)}\b", self._code):
            return True
        text = self._outside_functions
        return any(not _OWNED.match(text[each.start() - 1]) for each in re.finditer(rf"{re.escape(word)}\b", text))

    def only_uses(self, word: str) -> bool:
        """Whether every mention of the word is a call, a plain import, or another use that gives it no second name.

        This is a quick first look, at comments and strings too, that knows only the usual way to write each.
        """
        source = self.source
        for mention in re.finditer(rf"{re.escape(word)}\b{_NOT_JUST_USED}".encode(), source):
            line = source.rfind(b"\n", 0, mention.start()) + 1
            is_near = mention.start() - line < _MAX_LINE_BYTES
            if not (is_near and _is_plain_use(source, line, mention.start())):
                return False
        return True

    @cached_property
    def is_sure(self) -> bool:
        """Whether its strings could be told from its code. If not, only parsing it gives an answer."""
        texts = (text for _, text in _F_STRING.findall(self._code))
        return not any(text.count("{") > text.count("}") for text in texts)

    @cached_property
    def from_imports(self) -> list[FromImport]:
        """Those outside functions, and those of a `__getattr__`."""
        found = _FROM_IMPORT.findall(self._outside_functions)
        return [FromImport("".join(module.split()), re.findall(r"\w+|\*", names)) for module, names in found]

    def imports(self, word: str) -> bool:
        return any(word in each.words for each in self.from_imports)

    def renames(self, word: str) -> bool:
        return self._has(word, self._outside_functions, r"\s++as\b")

    def states(self, word: str) -> bool:
        """Whether the word stands in a statement outside functions, other than a `from` import."""
        return self._has(word, self._statements)

    def spells(self, word: str) -> bool:
        """Like `states`, where the word may be another module's: in a string, after a dot, or as a keyword."""
        if not self.states(word):
            return False
        is_attribute = re.search(rf"\.\s*+{re.escape(word)}\b", self._statements) is not None
        return is_attribute or self._has(word, self._statements, r"\s*+=") or self._has(word, self._quoted)

    def hands_on(self, word: str) -> bool:
        """Like `states`, where the word is not just used, inherited from or given to a decorator."""
        return self._has(word, self._statements_less_headers, _NOT_JUST_USED)

    def reads_attribute(self, word: str) -> bool:
        """Whether it has `name.word` anywhere, for a name that it may have bound outside functions."""
        has_stars = self.imports("*")
        for mention in re.finditer(rf"{re.escape(word)}\b", self._code):
            owners = _OWNERS_BACKWARDS.match(self._backwards, len(self._code) - mention.start())
            first = owners[1][::-1] if owners else None
            if first and first != "self" and (has_stars or first in self._outer_words or first[0].isupper()):
                return True
        return False

    @cached_property
    def may_offer_unnamed_imports(self) -> bool:
        """Whether it has a `__getattr__`, or an `__all__` that is more than a list of strings."""
        if b"__all__" not in self.source and b"__getattr__" not in self.source:
            return False
        code = self._code
        has_computed_list = code.count("__all__") > len(_LITERAL_ALL.findall(code))
        return has_computed_list or not self.is_sure or "__getattr__" in self._outer_words

    @staticmethod
    def _has(word: str, text: str, followed_by: str = "") -> bool:
        mentions = re.finditer(rf"{re.escape(word)}\b{followed_by}", text) if word in text else ()
        return any(not _WORD.match(text[each.start() - 1]) for each in mentions)

    @cached_property
    def _may_bind_any_name(self) -> bool:
        if self.may_import_all or _HANDS_ITSELF_OVER.search(self.source):
            return True
        present = [word for word in _REACH_THE_NAMESPACE if word.encode() in self.source]
        return bool(present) and (not self.is_sure or any(self._has(word, self._code) for word in present))

    @cached_property
    def _code(self) -> str:
        """The source with no comments, docstrings or continuation lines, and with every other string on one line."""
        pieces = ["\n"]
        for code, prose in _CODE_THEN_PROSE.findall(self.source.decode()):
            pieces.append(code)
            starts_a_line = code.rstrip(" \trRuU")[-1:] in ("\n", "") and not code.rstrip().endswith(("(", "[", "\\"))
            if not prose.startswith("#"):
                pieces.append('""' if starts_a_line else prose.replace("\\\n", "").replace("\n", " "))
        code = "".join(pieces).replace("\\\n", " ")
        return re.sub(r"\n[ \t\f]*\f", "\n", code) if "\f" in code else code

    @cached_property
    def _backwards(self) -> str:
        return self._code[::-1]

    @cached_property
    def _outside_functions(self) -> str:
        return _FUNCTION.sub("\n", self._code)

    @cached_property
    def _statements(self) -> str:
        return _PLAIN_IMPORT_LINE.sub("\n", self._outside_functions)

    @cached_property
    def _quoted(self) -> str:
        """The strings of the statements, with whatever lies between two on one line."""
        return "\n".join(_FIRST_TO_LAST_QUOTE.findall(self._statements))

    @cached_property
    def _statements_less_headers(self) -> str:
        statements = _TYPE_ARGUMENT.sub("[]", _CLASS_HEADER.sub("\n", self._statements))
        # One of the file's own decorators may store what it is given in the module.
        may_store = "globals" in self._code or "module" in self._code
        return statements if may_store else _DECORATOR_LINE.sub("\n", statements)

    @cached_property
    def _outer_words(self) -> set[str]:
        return set(_WORD.findall(self._outside_functions))


def _is_plain_use(source: bytes, line: int, mention: int) -> bool:
    return bool(_IMPORT_WITH_NO_ALIAS.match(source, line) or _BEFORE_A_PLAIN_USE.fullmatch(source, line, mention))
