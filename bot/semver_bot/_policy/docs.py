"""What a package's README and docs name, or pull in through autodoc, autosummary or mkdocstrings."""

import hashlib
import re
from collections.abc import Iterator
from functools import cached_property

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._changelog.locating import is_changelog_name
from semver_bot._findings import Finding, Sort
from semver_bot._git.tree import Tree
from semver_bot._model import is_within, last_name, lineage
from semver_bot._patterns import lazy_pattern
from semver_bot._text import decode, has_word

_PAGE = lazy_pattern(
    r"(?i)readme[^/]*|(?:docs?|documentation|manual|website|site|sphinx)/.*\.(?:md|markdown|mdx|rst|txt|qmd)"
)
_SETTINGS = lazy_pattern(r"(?:docs?/(?:.*/)?)?(?:conf\.py|mkdocs\.ya?ml)")
_DIRECTIVE = lazy_pattern(
    r"""(?mx) ^(?P<indent> [ \t]* ) (?: \.\.[ ]+ (?:py:)? | [`:]{3,} \{ )
    (?P<name> auto\w+ | module | currentmodule ) (?: :: | \} ) [ ]* (?P<target> [\w.]* ) .* \n?
    (?P<body> (?: (?: (?P=indent) [ \t]+ \S .* | (?P=indent) :\w .* | [ \t]* ) \n )* )"""
)
_MKDOCSTRINGS = lazy_pattern(r"(?m)^[ \t]*::: +([A-Za-z_][\w.]*) *\n((?:[ \t]+\S.*\n)*)")
_PULLS_IN_EVERYTHING = lazy_pattern(r"autoapi_dirs|autodoc2_packages|apidoc_module|api-autonav|gen-files")
_MEMBERS_BY_DEFAULT = lazy_pattern(r"""(?s)autodoc_default_(?:options|flags)\s*=\s*[\[{][^\]}]*["']members["']""")


class Reference(Struct, frozen=True):
    """What the tools generate from the source. A name may lack the modules in front of it."""

    with_members: frozenset[str] = frozenset()
    with_submodules: frozenset[str] = frozenset()
    has_directives: bool = False
    has_everything: bool = False


class Docs:
    def __init__(self, repository: Tree, folder: str, cache: Cache) -> None:
        self._tree = repository
        self._cache = cache
        self._roots = {"", f"{folder}/" if folder else ""}

    @property
    def has_reference(self) -> bool:
        """Whether a tool generates a part of them from the source."""
        return self._reference.has_directives or self._reference.has_everything

    def cover(self, finding: Finding) -> bool:
        """A member that callers must now supply is a change to its type."""
        is_new_member = finding.event == "arrived" and finding.impact == "breaking" and finding.owner is not None
        if is_new_member:
            return any(self.cover_symbol(lineage(path)[1], "class") for path in finding.paths if lineage(path)[1:])
        return any(self.cover_symbol(path, finding.sort) for path in finding.paths)

    def cover_symbol(self, path: str, sort: Sort) -> bool:
        outer = lineage(path)
        if sort == "member" and last_name(path).startswith("__"):
            return self.cover_symbol(outer[1], "class")
        return self._name(last_name(path)) or self._pull_in(outer, sort)

    def _name(self, word: str) -> bool:
        def search() -> bool:
            return any(has_word(text, word) for text in self._pages)

        return self._cache.remember(f"docs {self._digest} name {word}", bool, search)

    def _pull_in(self, outer: list[str], sort: Sort) -> bool:
        reference = self._reference
        if reference.has_everything or any(is_within(outer[0], module) for module in reference.with_submodules):
            return True
        # A module's members are its own names and its classes' members, but not the modules below it.
        holders = {"module": outer[:1], "member": outer[1:3]}.get(sort, outer[1:2])
        return any(f".{holder}".endswith(f".{target}") for holder in holders for target in reference.with_members)

    @cached_property
    def _reference(self) -> Reference:
        def read() -> Reference:
            settings = "\n".join(map(self._tree.text, self._paths(_SETTINGS)))
            return _reference_in(self._pages, settings)

        return self._cache.remember(f"docs {self._digest} reference", Reference, read)

    @cached_property
    def _pages(self) -> list[str]:
        return [decode(data) + "\n" for _, data in self._tree.read_many(self._page_paths)]

    @cached_property
    def _page_paths(self) -> list[str]:
        """A changelog names what is private too, so it promises nothing."""
        return [path for path in self._paths(_PAGE) if not is_changelog_name(path)]

    @cached_property
    def _digest(self) -> str:
        contents = (self._tree.files[path] for path in (*self._page_paths, *self._paths(_SETTINGS)))
        return hashlib.sha256(" ".join(contents).encode()).hexdigest()

    def _paths(self, pattern: re.Pattern[str]) -> list[str]:
        """The files that match from the repository's root or from the package's."""
        return [
            path
            for root in sorted(self._roots)
            for path in self._tree.files
            if path.startswith(root) and pattern.fullmatch(path, len(root))
        ]


class _Directive(Struct, frozen=True):
    target: str
    has_members: bool
    has_submodules: bool = False


def _reference_in(pages: list[str], settings: str) -> Reference:
    members_by_default = _MEMBERS_BY_DEFAULT.search(settings) is not None
    directives = [each for page in pages for each in _sphinx_directives(page, members_by_default)]
    if "mkdocstrings" in settings or not settings:
        directives += (each for page in pages for each in _mkdocstrings_directives(page, settings))
    return Reference(
        with_members=frozenset(each.target for each in directives if each.has_members),
        with_submodules=frozenset(each.target for each in directives if each.has_submodules),
        has_directives=bool(directives),
        has_everything=_PULLS_IN_EVERYTHING.search(settings) is not None,
    )


def _sphinx_directives(page: str, members_by_default: bool) -> Iterator[_Directive]:
    if "auto" not in page:
        return
    position = 0
    # A directive's body may hold others, so each search goes on from the last one's first line.
    while directive := _DIRECTIVE.search(page, position):
        position, body = directive.start("body"), directive["body"]
        if directive["name"] == "autosummary":
            for target in re.findall(r"(?m)^\s*~?([A-Za-z_][\w.]*)\s*$", body):
                yield _Directive(target, has_members=True, has_submodules=":recursive:" in body)
        elif directive["name"].startswith("auto") and directive["target"]:
            options = body.partition("\n\n")[0]
            # Where the option lists its members, the page names each of them.
            has_all = re.search(r"(?m):(?:inherited-|undoc-)?members: *$", options) is not None
            has_default = members_by_default and not re.search(r":(?:no-members|members):", options)
            yield _Directive(directive["target"], has_all or has_default or directive["name"] == "automodapi")


def _mkdocstrings_directives(page: str, settings: str) -> Iterator[_Directive]:
    for target, options in _MKDOCSTRINGS.findall(page):
        lists_its_members = re.search(r"\bmembers:(?! *(?:true|yes))", options) is not None
        has_submodules = re.search(r"show_submodules: *(?:true|yes)", options + settings) is not None
        yield _Directive(target, not lists_its_members, has_submodules)
