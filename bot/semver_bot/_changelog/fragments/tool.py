"""What each fragment tool answers: where its files are, how to read one, and how to write one."""

import posixpath
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.entries import Entry
from semver_bot._changelog.habits import Section
from semver_bot._changelog.headings import sections_of
from semver_bot._changelog.markup.reading import Markup, in_markup
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import setup_cfg
from semver_bot._patterns import lazy_pattern
from semver_bot._text import one_line

_NOT_A_FRAGMENT = lazy_pattern(
    r"(?i)\..*|readme(\..*)?|.*template.*\.(j2|jinja2?)|_?template\.\w+|config\.\w+|pre\.json|.*\.(ini|toml|j2|tmpl)"
)


class Folder(Struct, frozen=True):
    """A folder of fragments."""

    tree: Tree
    path: str
    """Within that tree."""
    types: dict[str, str] = {}
    """The types that the project declares, each with its title."""
    markup: Markup = "md"

    def fragments(self) -> list[str]:
        inside = (path for path in self.tree.files if path.startswith(f"{self.path}/"))
        return sorted(path for path in inside if not _NOT_A_FRAGMENT.fullmatch(posixpath.basename(path)))

    def sections_of_type(self, name: str) -> frozenset[Section]:
        return sections_of(self.types.get(name, "")) | sections_of(name)

    def entry(self, text: str, type_: str, links: str = "") -> Entry:
        titles = tuple(filter(None, (type_, self.types.get(type_))))
        return Entry(one_line(text), self.sections_of_type(type_), titles=titles, links=links)

    def type_for(self, section: Section) -> str | None:
        """A type whose own name fits comes before one whose title does, and one for removals comes last."""
        fitting = [name for name in self.types if section in self.sections_of_type(name)]
        return min(fitting, key=lambda name: (section not in sections_of(name), "remov" in name.lower()), default=None)

    def lines_of(self, draft: Draft) -> list[str]:
        return [in_markup(sentence, self.markup) for sentence in draft.sentences]

    def usual_markup(self) -> Markup:
        """That of the fragments which are there."""
        endings = Counter(posixpath.splitext(path)[1] for path in self.fragments())
        if endings[".md"] == endings[".rst"]:
            return self.markup
        return "md" if endings[".md"] > endings[".rst"] else "rst"


class Fragment(Struct, frozen=True):
    name: str
    """Within the folder."""
    text: str
    first_step: str = ""
    """What has to be done before the tool takes the file."""


class Tool(Struct, frozen=True, kw_only=True):
    name: str
    find: Callable[[Tree], Folder | None]
    read: Callable[[Folder, str, Cache], Iterable[Entry]]
    write: Callable[[Folder, Draft], Fragment]
    packages_in: Callable[[Folder, str], Iterable[str]] | None = None
    """The packages that a fragment is about, where one folder in the root serves a whole monorepo."""


def folder_at(tree: Tree, path: str, types: dict[str, str] | None = None, markup: Markup = "md") -> Folder | None:
    """The folder, if it has any file at all."""
    return Folder(tree, path, types or {}, markup) if tree.has_folder(path) else None


def python_tool_settings(tree: Tree, tool: str) -> Any:
    try:
        in_toml = dig(tree.toml(f"{tool}.toml"), "tool", tool) or dig(tree.toml("pyproject.toml"), "tool", tool)
        return in_toml or setup_cfg(tree).get(tool)
    except Unreadable:
        return None  # If this change broke the file, the Python surface says so.


def yaml_tables(tree: Tree, path: str) -> Iterator[dict[str, Any]]:
    """The documents of a YAML file that are tables. Any other file has none."""
    from semver_bot._yaml import load

    if path.endswith((".yaml", ".yml")):
        yield from (document for document in load(tree, path) if isinstance(document, dict))
