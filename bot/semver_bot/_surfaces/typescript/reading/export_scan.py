"""Which names a file may export. An `export` that cannot be read to its end may export anything."""

from semver_bot._languages.javascript.files import is_declaration_file, is_javascript
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.typescript.reading.tokens import (
    GAP,
    LIST,
    NAME,
    STRING,
    WORD,
    after,
    content_of,
    may_be_commonjs,
)

_MODIFIER = (
    r"(?:declare|abstract|async|const|let|var|function|class|interface|type|enum|namespace|module|import)(?![\w$])"
)
_MODIFIERS_AND_SUBJECT = rf"((?:{GAP}{_MODIFIER}(?:{GAP}\*)?)*+){GAP}({LIST}|\*{GAP}as{GAP}{NAME}|{NAME}|.)"

_EXPORT = after(r"export\b", _MODIFIERS_AND_SUBJECT)
_DECLARE = after(r"declare\b", _MODIFIERS_AND_SUBJECT)
_TYPE_NAMES = [after(rf"{word}\b", f"{GAP}({NAME})") for word in ("interface", "type")]
_STAR = after("export", rf"{GAP}(?:type{GAP})?\*{GAP}from{GAP}({STRING})")
_LATER_DECLARATOR = after(",", rf"{GAP}({NAME})[ \t]*+(?:[=:;,!/}}\n]|\Z)")
_LATER_PATTERN = after(",", rf"{GAP}[{{\[][^=;()]{{0,500}}+=(?![=>])")
_TYPE_STAR = lazy_pattern(rf"type{GAP}\*")
_JSDOC_DEFINITION = lazy_pattern(r"@(?:typedef|callback)\b")
_OPEN_ENDED = {"*", "=", "[", "{", "@"}


def starred_specifiers(code: str) -> set[str]:
    """Those in `export * from`."""
    return set(map(content_of, _STAR.findall(code)))


def exported_names(path: str, code: str) -> set[str] | None:
    """None where the text does not show them all, as with `export *`."""
    if may_be_commonjs(path, code) or (is_javascript(path) and _JSDOC_DEFINITION.search(code)):
        return None
    names: set[str] = set()
    statements = set(_EXPORT.findall(code))
    if is_declaration_file(path):  # It may export all that it declares.
        statements.update(_DECLARE.findall(code))
        names.update(*(pattern.findall(code) for pattern in _TYPE_NAMES))
    for modifiers, subject in statements:
        if subject in _OPEN_ENDED or '"' in subject or "'" in subject or _TYPE_STAR.search(modifiers):
            return None
        # A name such as `type` or `module` is taken for a modifier.
        names.update(WORD.findall(f"{modifiers} {subject}"))
    if names.isdisjoint(("const", "let", "var")):
        return names
    return None if _LATER_PATTERN.search(code) else names.union(_LATER_DECLARATOR.findall(code))
