"""Entries kept one to a file: towncrier, scriv, reno and changesets."""

import posixpath
import re
from collections.abc import Iterator
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._changelog.entries import Entry, entries_in, has_sections, outline_of
from semver_bot._changelog.headings import Section, sections_of
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import setup_cfg

_STOCK_TYPES = {
    "feature": "Features",
    "bugfix": "Bugfixes",
    "doc": "",
    "misc": "",
    "removal": "Deprecations and Removals",
}
_NOT_A_FRAGMENT = re.compile(
    r"(?i)\..*|readme(\..*)?|.*template.*\.(j2|jinja2?)|_?template\.\w+|.*\.(json|ini|toml|j2)"
)
_FRONT_MATTER = re.compile(r"\s*---\n(.*?)^--- *$", re.DOTALL | re.MULTILINE)


class Fragments(Struct, frozen=True):
    """A folder of fragments."""

    tool: Literal["towncrier", "scriv", "reno", "changesets"]
    folder: str
    types: dict[str, str] = {}
    """towncrier's, each with its title."""
    markup: str = "md"

    def holds(self, path: str) -> bool:
        return path.startswith(f"{self.folder}/") and not _NOT_A_FRAGMENT.fullmatch(posixpath.basename(path))

    def sections_of_type(self, name: str) -> frozenset[Section]:
        return sections_of(self.types.get(name, "")) | sections_of(name)


def tool_settings(tree: Tree, tool: str) -> Any:
    try:
        in_toml = dig(tree.toml(f"{tool}.toml"), "tool", tool) or dig(tree.toml("pyproject.toml"), "tool", tool)
        return in_toml or setup_cfg(tree).get(tool)
    except Unreadable:
        return None  # If this change broke the file, the Python surface says so.


def fragment_folders(tree: Tree) -> list[Fragments]:
    found = []
    if isinstance(towncrier := tool_settings(tree, "towncrier"), dict):
        package = (str(towncrier.get(key, "")).replace(".", "/").strip("/") for key in ("package_dir", "package"))
        folder = towncrier.get("directory") or posixpath.join(*package, "newsfragments")
        markup = "md" if str(towncrier.get("filename")).endswith(".md") else "rst"
        found.append(Fragments("towncrier", posixpath.normpath(str(folder)), _towncrier_types(towncrier), markup))
    scriv = tool_settings(tree, "scriv")
    scriv_folder = posixpath.normpath(str(dig(scriv, "fragment_directory") or "changelog.d"))
    by_convention = (
        Fragments("scriv", scriv_folder, markup=str(dig(scriv, "format") or "rst")),
        Fragments("towncrier", "newsfragments", _STOCK_TYPES, "rst"),
        Fragments("reno", "releasenotes/notes", markup="rst"),
        Fragments("changesets", ".changeset"),
    )
    prefixes = tuple(f"{fragments.folder}/" for fragments in by_convention)
    paths = [path for path in tree.files if path.startswith(prefixes)]
    for fragments, prefix in zip(by_convention, prefixes, strict=True):
        is_used = any(path.startswith(prefix) for path in paths) or (scriv and fragments.tool == "scriv")
        if is_used and all(fragments.folder != other.folder for other in found):
            found.append(fragments)
    return found


def _towncrier_types(settings: dict[str, Any]) -> dict[str, str]:
    listed, tables = settings.get("type"), settings.get("fragment")
    if isinstance(listed, list):
        return {str(dig(each, "directory") or dig(each, "name")).lower(): str(dig(each, "name")) for each in listed}
    if isinstance(tables, dict):
        return {name.lower(): str(dig(table, "name") or _STOCK_TYPES.get(name, name)) for name, table in tables.items()}
    return _STOCK_TYPES


def fragment_entries(fragments: Fragments, tree: Tree, path: str, cache: Cache, package: str = "") -> Iterator[Entry]:
    """`package` is the name that a changeset has to list, where several share the folder."""
    if fragments.tool == "reno":
        yield from _reno_entries(tree, path)
        return
    text = tree.text(path)
    if fragments.tool == "changesets":
        front = _FRONT_MATTER.match(text)
        if not front or not re.search(rf"(?m)^\W*{re.escape(package.lstrip('@')) or '.+'}[\"']? *:", front[1]):
            return
        text = text[front.end() :]
    outline = outline_of(path, text, cache)
    parts = posixpath.basename(path).lower().split(".")[1:]
    named = [part for part in parts if part in fragments.types or sections_of(part)]
    if fragments.tool == "towncrier" or (fragments.tool == "scriv" and named and not has_sections(outline)):
        sections = fragments.sections_of_type(named[-1]) if named else frozenset()
        sections |= {"deprecated"} if named[-1:] == ["removal"] else set()
        items = [Entry(" ".join(part.text.split()), links=getattr(part, "links", "")) for part in outline]
        yield from (replace(entry, sections=sections) for entry in items if entry.text)
    else:
        is_flat = fragments.tool == "changesets" or not has_sections(outline)
        yield from (replace(entry, version=None) for entry in entries_in(outline, is_flat))


def _reno_entries(tree: Tree, path: str) -> Iterator[Entry]:
    from semver_bot._yaml import load

    for document in load(tree, path) if path.endswith((".yaml", ".yml")) else ():
        for key, notes in document.items() if isinstance(document, dict) else ():
            texts = (note for note in (notes if isinstance(notes, list) else [notes]) if isinstance(note, str))
            yield from (Entry(" ".join(text.split()), sections_of(str(key))) for text in texts if text.strip())
