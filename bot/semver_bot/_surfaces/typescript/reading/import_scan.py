"""A file's imports and exports, from a scan of its text that is far quicker than parsing.

The scan may find what is not there, which costs only time. It must not miss anything.
"""

import re

from msgspec import Struct

_BLOCK_BODY = r"[^*]*+(?:\*(?!/)[^*]*+)*+\*/"
_COMMENT = rf"/\*{_BLOCK_BODY}|//[^\n]*+"
_GAP = rf"(?:\s|{_COMMENT})*+"
_LIST = rf"\{{(?:{_COMMENT}|[^{{}}/])*+\}}"
_QUOTED = r"""["']([^"'\n]*)["']"""
_NAME = r"[\w$]++"
_CLAUSE = rf"""(?:{_COMMENT}|{_LIST}|[\s*,=]|(?!from\s*["']|require\b|import\b|export\b){_NAME})*+"""
_MODIFIER = r"(?:declare|abstract|async|const|let|var|function|class|interface|type|enum|namespace|module|import)\b"

_DOC_COMMENT = re.compile(rf"/\*\*(?=\s){_BLOCK_BODY}")
_IMPORT = re.compile(rf"import\b({_CLAUSE})(?:from|require\s*\(|\(){_GAP}{_QUOTED}")
_REEXPORT = re.compile(rf"export{_GAP}(?:type\s*)?(?:\*\s*(?:as\s*\S+\s*)?|{_LIST}){_GAP}from{_GAP}{_QUOTED}")
_EXPORTED_AGAIN = re.compile(
    rf"export{_GAP}(?:(?:type\s*)?({_LIST})(?!\s*from\b)|(?:default\b|=)\s*({_NAME})"
    rf"|(?:import|const|let|var)\s+({_NAME}\s*=\s*{_NAME}))"
)
_ALIAS = re.compile(rf"(?:import|const|let|var)\s+({_NAME})\s*=\s*({_NAME})")
_EXPORT = re.compile(rf"export\b(?=((?:{_GAP}{_MODIFIER}\s*\*?)*+){_GAP}({_LIST}|\*\s*as\s+{_NAME}|{_NAME}|.))")
_LATER_DECLARATOR = re.compile(rf",{_GAP}({_NAME})(?=\s*[=:;,\n])")
_TYPE_STAR = re.compile(r"\s*type\s*\*")
_OPEN_ENDED = {"*", "=", "[", "{", "@"}
_WORD = re.compile(_NAME)


class ImportScan(Struct, array_like=True):
    imported: set[str]
    """The specifiers."""
    passed_on: set[str]
    """The specifiers from which it may export something again."""
    exported: set[str] | None
    """The names. None where the text does not show them all, as with `export *`."""


def without_docs(text: str) -> str:
    """Doc comments are most of some files, and their examples are full of imports."""
    return _DOC_COMMENT.sub("", text)


def scan_imports(code: str) -> ImportScan:
    imports = _IMPORT.findall(code)
    again = {word for groups in _EXPORTED_AGAIN.findall(code) for word in _WORD.findall(" ".join(groups))}
    again |= {original for alias, original in _ALIAS.findall(code) if alias in again} if again else set()
    again -= {"type", "as"}
    passed_on = {specifier for clause, specifier in imports if not again.isdisjoint(_WORD.findall(clause))}
    passed_on.update(_REEXPORT.findall(code))
    return ImportScan({specifier for _, specifier in imports} | passed_on, passed_on, _exported_names(code))


def _exported_names(code: str) -> set[str] | None:
    exports = _EXPORT.findall(code)
    modifiers, subjects = ({export[part] for export in exports} for part in (0, 1))
    listed = " ".join(subjects)
    if subjects & _OPEN_ENDED or '"' in listed or "'" in listed or any(map(_TYPE_STAR.fullmatch, modifiers)):
        return None
    # A name such as `type` or `module` is taken for a modifier.
    names = set(_WORD.findall(" ".join((listed, *modifiers))))
    return names if names.isdisjoint(("const", "let", "var")) else names.union(_LATER_DECLARATOR.findall(code))
