"""Which files one may import, and from which of them it may export something again."""

from msgspec import Struct

from semver_bot._languages.javascript.files import is_declaration_file, is_relative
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

_BINDINGS = rf"(?:{GAP}(?:{LIST}|[*,=]|(?!from{GAP}[\"']|require{GAP}\(|import\b|export\b){NAME}))*+"

_SPECIFIERS = [after(word, rf"{GAP}\(?{GAP}({STRING})") for word in ("from", "import", "require")]
_IMPORT = after("import", rf"({_BINDINGS}){GAP}(?:from|require{GAP}\(|){GAP}({STRING})")
_IMPORT_ALIAS = after("import", rf"{GAP}(?:type\b{GAP})??{NAME}{GAP}={GAP}({NAME})")
_ASSIGNED_NAME = after("=", rf"{GAP}({NAME})(?!\.)")
_EXPORTED_IMPORT = after("export", rf"{GAP}import\b")
_REEXPORT = after(
    "export", rf"{GAP}(?:type{GAP})?(?:\*(?:{GAP}as{GAP}(?:{NAME}|{STRING}))?|{LIST}){GAP}from{GAP}({STRING})"
)
_LOCAL_EXPORT = after("export", rf"{GAP}(?:(?:type{GAP})?({LIST})(?!{GAP}from{GAP}[\"'])|(?:default\b|=){GAP}({NAME}))")
_GLOBAL_BLOCK = after("global", rf"{GAP}\{{")
_MODULE_STATEMENT = lazy_pattern(r"(?m)^(?:import|export)\b")
_REFERENCE = lazy_pattern(r"""///\s*<reference\s+path\s*=\s*["']([^"'\n]+)""")


class ImportScan(Struct, array_like=True):
    imported: set[str]
    """The specifiers."""
    passed_on: set[str]
    """The specifiers from which it may export something again, globals included."""
    may_declare_globals: bool


def scan_imports(path: str, code: str) -> ImportScan:
    referenced = set(referenced_files(code))
    imported = {content_of(string) for pattern in _SPECIFIERS for string in pattern.findall(code)} | referenced
    is_script = is_declaration_file(path) and not _MODULE_STATEMENT.search(code)
    may_declare_globals = is_script or _GLOBAL_BLOCK.search(code) is not None
    if not imported or may_be_commonjs(path, code):
        return ImportScan(imported, imported, may_declare_globals)
    return ImportScan(imported, _passed_on(code) | referenced, may_declare_globals)


def referenced_files(code: str) -> list[str]:
    """The files in `/// <reference path="..." />`, as relative specifiers."""
    return [path if is_relative(path) else f"./{path}" for path in _REFERENCE.findall(code)]


def _passed_on(code: str) -> set[str]:
    exported_again = set(_IMPORT_ALIAS.findall(code))
    for listed, default in _LOCAL_EXPORT.findall(code):
        exported_again.update(WORD.findall(listed or default))
    exported_again -= {"type", "as"}
    passed_on = set(_REEXPORT.findall(code))
    whole_modules: list[tuple[list[str], str]] = []
    for bindings, specifier in _IMPORT.findall(code):
        names = WORD.findall(bindings)
        if not names or not exported_again.isdisjoint(names):
            passed_on.add(specifier)
        elif "*" in bindings or "=" in bindings:
            whole_modules.append((names, specifier))
    if whole_modules:
        # `const other = name` and `export import name = require()` pass a whole module on.
        renamed, exports_an_import = set(_ASSIGNED_NAME.findall(code)), _EXPORTED_IMPORT.search(code)
        passed_on.update(one for names, one in whole_modules if exports_an_import or not renamed.isdisjoint(names))
    return set(map(content_of, passed_on))
