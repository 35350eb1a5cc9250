"""towncrier: `NAME.TYPE.md`, whose whole text is an entry."""

import posixpath
from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.entries import Entry
from semver_bot._changelog.fragments.tool import Folder, Fragment, Tool, folder_at, python_tool_settings
from semver_bot._changelog.headings import sections_of
from semver_bot._changelog.markup.outline import Item
from semver_bot._changelog.markup.reading import outline_of
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig

_STOCK_TYPES = {
    "feature": "Features",
    "bugfix": "Bugfixes",
    "doc": "",
    "misc": "",
    "removal": "Deprecations and Removals",
}


def built_file(tree: Tree) -> str | None:
    """The changelog that towncrier writes, if it is there."""
    name = dig(python_tool_settings(tree, "towncrier"), "filename")
    return name if isinstance(name, str) and name in tree.files else None


def type_in_name(folder: Folder, path: str) -> str | None:
    parts = posixpath.basename(path).lower().split(".")[1:]
    known = [part for part in parts if part in folder.types or sections_of(part)]
    return known[-1] if known else None


def _find(tree: Tree) -> Folder | None:
    settings = python_tool_settings(tree, "towncrier")
    if not isinstance(settings, dict):
        return folder_at(tree, "newsfragments", _STOCK_TYPES, "rst")
    package = [str(settings.get(key, "")).replace(".", "/").strip("/") for key in ("package_dir", "package")]
    path = posixpath.normpath(str(settings.get("directory") or posixpath.join(*package, "newsfragments")))
    return Folder(tree, path, _types(settings), "md" if str(settings.get("filename")).endswith(".md") else "rst")


def _types(settings: dict[str, Any]) -> dict[str, str]:
    listed, tables = settings.get("type"), settings.get("fragment")
    if isinstance(listed, list):
        return {str(dig(each, "directory") or dig(each, "name")).lower(): str(dig(each, "name")) for each in listed}
    if isinstance(tables, dict):
        return {name.lower(): str(dig(table, "name") or _STOCK_TYPES.get(name, name)) for name, table in tables.items()}
    return _STOCK_TYPES


def read_typed_file(folder: Folder, path: str, cache: Cache) -> Iterator[Entry]:
    type_ = type_in_name(folder, path) or ""
    for part in outline_of(path, folder.tree.text(path), cache):
        entry = folder.entry(part.text, type_, part.links if isinstance(part, Item) else "")
        if entry.text:
            yield replace(entry, sections=entry.sections | {"deprecated"}) if type_ == "removal" else entry


def _write(folder: Folder, draft: Draft) -> Fragment:
    type_ = folder.type_for(draft.section)
    # A name that starts with a plus belongs to no pull request.
    name = f"{draft.pull_number or f'+{draft.slug}'}.{type_ or draft.section}.{folder.markup}"
    first_step = "" if type_ else f"Declare the type `{draft.section}` in towncrier's settings"
    return Fragment(name, "\n".join(folder.lines_of(draft)), first_step)


TOWNCRIER = Tool(name="towncrier", find=_find, read=read_typed_file, write=_write)
