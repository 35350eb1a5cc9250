"""A file's imports and exports, from a scan that is far quicker than parsing.

The scan may find what is not there, which costs only time. It must not miss anything. So it never decides what is code
and what is a string or a comment: it starts at every occurrence of a keyword, and reads the tokens that follow, with
any spacing and comments between them. An `export` that it cannot read to its end may export anything.
"""

import re

from msgspec import Struct

from semver_bot._languages.javascript.files import is_declaration_file, is_javascript, is_relative
from semver_bot._patterns import lazy_pattern

_COMMENT = r"/\*[^*]*+(?:\*(?!/)[^*]*+)*+\*/|//[^\n]*+"
_GAP = rf"(?:\s++|{_COMMENT})*+"
_NAME = r"""[^\s!"#%&'()*+,\-./:;<=>?@\[\]^`{|}~]++"""
_STRING = r"""(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""
_LIST = rf"\{{(?:{_COMMENT}|{_STRING}|[^{{}}/\"'])*+\}}"
_MODIFIER = (
    r"(?:declare|abstract|async|const|let|var|function|class|interface|type|enum|namespace|module|import)(?![\w$])"
)
_BINDINGS = rf"(?:{_GAP}(?:{_LIST}|[*,=]|(?!from{_GAP}[\"']|require{_GAP}\(|import\b|export\b){_NAME}))*+"


def _after(keyword: str, tokens: str) -> re.Pattern[str]:
    """Only the keyword is consumed, so that a false start within a comment cannot swallow a statement."""
    return re.compile(rf"{keyword}(?={tokens})")


_SPECIFIERS = [_after(word, rf"{_GAP}\(?{_GAP}({_STRING})") for word in ("from", "import", "require")]
_IMPORT = _after("import", rf"({_BINDINGS}){_GAP}(?:from|require{_GAP}\(|){_GAP}({_STRING})")
_IMPORT_ALIAS = _after("import", rf"{_GAP}(?:type\b{_GAP})??{_NAME}{_GAP}={_GAP}({_NAME})")
_ASSIGNED_NAME = _after("=", rf"{_GAP}({_NAME})(?!\.)")
_EXPORTED_IMPORT = _after("export", rf"{_GAP}import\b")
_REEXPORT = _after(
    "export", rf"{_GAP}(?:type{_GAP})?(?:\*(?:{_GAP}as{_GAP}(?:{_NAME}|{_STRING}))?|{_LIST}){_GAP}from{_GAP}({_STRING})"
)
_STAR = _after("export", rf"{_GAP}(?:type{_GAP})?\*{_GAP}from{_GAP}({_STRING})")
_LOCAL_EXPORT = _after(
    "export", rf"{_GAP}(?:(?:type{_GAP})?({_LIST})(?!{_GAP}from{_GAP}[\"'])|(?:default\b|=){_GAP}({_NAME}))"
)
_MODIFIERS_AND_SUBJECT = rf"((?:{_GAP}{_MODIFIER}(?:{_GAP}\*)?)*+){_GAP}({_LIST}|\*{_GAP}as{_GAP}{_NAME}|{_NAME}|.)"
_EXPORT = _after(r"export\b", _MODIFIERS_AND_SUBJECT)
_LATER_DECLARATOR = _after(",", rf"{_GAP}({_NAME})[ \t]*+(?:[=:;,!/}}\n]|\Z)")
_LATER_PATTERN = _after(",", rf"{_GAP}[{{\[][^=;()]{{0,500}}+=(?![=>])")
_TYPE_STAR = lazy_pattern(rf"type{_GAP}\*")
_GLOBAL_BLOCK = _after("global", rf"{_GAP}\{{")
_MODULE_STATEMENT = lazy_pattern(r"(?m)^(?:import|export)\b")
_REFERENCE = lazy_pattern(r"""///\s*<reference\s+path\s*=\s*["']([^"'\n]+)""")
_JSDOC_DEFINITION = lazy_pattern(r"@(?:typedef|callback)\b")
# Each of its lines starts with a star, which no code around a statement does.
_LAID_OUT_DOC = lazy_pattern(r"/\*\*\n(?:[ \t]*+\*(?!/)[^*\n]*+(?:\*(?!/)[^*\n]*+)*+\n)++[ \t]*+\*/")
_OPEN_ENDED = {"*", "=", "[", "{", "@"}
_WORD = lazy_pattern(_NAME)


class ImportScan(Struct, array_like=True):
    imported: set[str]
    """The specifiers."""
    passed_on: set[str]
    """The specifiers from which it may export something again, globals included."""
    exported: set[str] | None
    """The names. None where the text does not show them all, as with `export *`."""
    stars: set[str]
    """The specifiers in `export * from`."""
    may_declare_globals: bool


def code_of(path: str, text: str) -> str:
    """Doc comments are most of some files, and their examples are full of imports. JavaScript's hold its types."""
    return text if is_javascript(path) else _LAID_OUT_DOC.sub("/**/", text)


def scan_imports(path: str, code: str) -> ImportScan:
    referenced = set(referenced_files(code))
    imported = {_content(string) for pattern in _SPECIFIERS for string in pattern.findall(code)} | referenced
    stars = set(map(_content, _STAR.findall(code)))
    is_script = is_declaration_file(path) and not _MODULE_STATEMENT.search(code)
    may_declare_globals = is_script or _GLOBAL_BLOCK.search(code) is not None
    if is_javascript(path) and ("exports" in code or "require" in code):
        return ImportScan(imported, imported, None, stars, may_declare_globals)
    defines_types = is_javascript(path) and _JSDOC_DEFINITION.search(code)
    exported = None if defines_types else _exported_names(path, code)
    return ImportScan(imported, _passed_on(code) | referenced, exported, stars, may_declare_globals)


def referenced_files(code: str) -> list[str]:
    """The files in `/// <reference path="..." />`, as relative specifiers."""
    return [path if is_relative(path) else f"./{path}" for path in _REFERENCE.findall(code)]


def _passed_on(code: str) -> set[str]:
    exported_again = set(_IMPORT_ALIAS.findall(code))
    for listed, default in _LOCAL_EXPORT.findall(code):
        exported_again.update(_WORD.findall(listed or default))
    exported_again -= {"type", "as"}
    passed_on = set(_REEXPORT.findall(code))
    whole_modules: list[tuple[list[str], str]] = []
    for bindings, specifier in _IMPORT.findall(code):
        names = _WORD.findall(bindings)
        if not names or not exported_again.isdisjoint(names):
            passed_on.add(specifier)
        elif "*" in bindings or "=" in bindings:
            whole_modules.append((names, specifier))
    if whole_modules:
        # `const other = name` and `export import name = require()` pass a whole module on.
        renamed, exports_an_import = set(_ASSIGNED_NAME.findall(code)), _EXPORTED_IMPORT.search(code)
        passed_on.update(one for names, one in whole_modules if exports_an_import or not renamed.isdisjoint(names))
    return set(map(_content, passed_on))


def _exported_names(path: str, code: str) -> set[str] | None:
    names: set[str] = set()
    statements = set(_EXPORT.findall(code))
    if is_declaration_file(path):  # It may export all that it declares.
        statements.update(_after(r"declare\b", _MODIFIERS_AND_SUBJECT).findall(code))
        names.update(*(_after(rf"{word}\b", f"{_GAP}({_NAME})").findall(code) for word in ("interface", "type")))
    for modifiers, subject in statements:
        if subject in _OPEN_ENDED or '"' in subject or "'" in subject or _TYPE_STAR.search(modifiers):
            return None
        # A name such as `type` or `module` is taken for a modifier.
        names.update(_WORD.findall(f"{modifiers} {subject}"))
    if names.isdisjoint(("const", "let", "var")):
        return names
    return None if _LATER_PATTERN.search(code) else names.union(_LATER_DECLARATOR.findall(code))


def _content(string: str) -> str:
    return re.sub(r"\\(.)", r"\1", string[1:-1])
