"""What a Go package imports and where it declares each name, found by tokens. These records are cached."""

from collections.abc import Iterator

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.go.go_mod import without_major
from semver_bot._languages.go.sources import Import, imports_in, package_name
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.go.reading.outline import DECLARING, Outline, Span, outline_of
from semver_bot._text import decode

_FRAMEWORKS = {
    "flag": "flag",
    "github.com/spf13/pflag": "pflag",
    "github.com/spf13/cobra": "cobra",
    "github.com/urfave/cli": "urfave",
    "github.com/codegangsta/cli": "urfave",
    "gopkg.in/urfave/cli": "urfave",
}
_RUNS_ON_IMPORT = lazy_pattern(r"func\s+init\s*\(|flag\.[A-Z]")


class Header(Struct, frozen=True, array_like=True):
    """The first lines of a file that some platform builds."""

    path: str
    package: str
    imports: list[Import]
    uses_framework: bool
    registers: bool
    """Whether merely importing its package may declare something."""


class Entry(Struct, frozen=True, array_like=True):
    """One top-level declaration, which is parsed only if a trace needs it."""

    path: str
    keyword: str
    start: int
    end: int
    names: tuple[str, ...]
    """All that it declares, a method as `Type.Method`. For a group, there may be other words among them."""


class Contents(Struct, frozen=True, array_like=True):
    entries: list[Entry]
    faulty_files: list[str]
    """Those that cannot be split into declarations."""


def framework_of(import_path: str) -> str | None:
    return _FRAMEWORKS.get(without_major(import_path))


def headers_of(tree: Tree, paths: list[str], cache: Cache) -> list[Header]:
    return cache.remember(_key("headers", tree, paths), list[Header], lambda: list(_headers(tree, paths)))


def contents_of(tree: Tree, paths: list[str], cache: Cache) -> Contents:
    return cache.remember(_key("contents", tree, paths), Contents, lambda: _contents(tree, paths))


def _key(question: str, tree: Tree, paths: list[str]) -> str:
    return f"go {question} " + " ".join(f"{path} {tree.files[path]}" for path in paths)


def _headers(tree: Tree, paths: list[str]) -> Iterator[Header]:
    for path, data in tree.read_many(paths):
        source = decode(data)
        if package := package_name(path, source):
            imports = imports_in(source)
            uses_framework = any(framework_of(imported.path) for imported in imports)
            registers = uses_framework and _RUNS_ON_IMPORT.search(source) is not None
            yield Header(path, package, imports, uses_framework, registers)


def _contents(tree: Tree, paths: list[str]) -> Contents:
    contents = Contents([], [])
    for path, data in tree.read_many(paths):
        outline = outline_of(decode(data))
        for span in outline.spans:
            if span.keyword in DECLARING:
                contents.entries.append(Entry(path, span.keyword, span.start, span.end, _names_in(outline, span)))
        if not outline.is_regular:
            contents.faulty_files.append(path)
    return contents


def _names_in(outline: Outline, span: Span) -> tuple[str, ...]:
    subjects = outline.subjects(span)
    if method := outline.method_name(span):
        return (f"{subjects[0]}.{method}",)
    return tuple(dict.fromkeys(subjects))
