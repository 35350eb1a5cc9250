"""scriv: each file is a small changelog, with its own section headings."""

import posixpath
from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.entries import UNRELEASED, Entry, entries_in, has_sections
from semver_bot._changelog.fragments.tool import Folder, Fragment, Tool, folder_at, python_tool_settings
from semver_bot._changelog.fragments.towncrier import read_typed_file, type_in_name
from semver_bot._changelog.markup.reading import outline_of
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig


def _find(tree: Tree) -> Folder | None:
    settings = python_tool_settings(tree, "scriv")
    path = posixpath.normpath(str(dig(settings, "fragment_directory") or "changelog.d"))
    folder = Folder(tree, path) if settings else folder_at(tree, path)
    if folder is None:
        return None
    folder = replace(folder, markup="md" if dig(settings, "format") == "md" else "rst")
    return replace(folder, markup=folder.usual_markup())


def _read(folder: Folder, path: str, cache: Cache) -> Iterator[Entry]:
    outline = outline_of(path, folder.tree.text(path), cache)
    is_flat = not has_sections(outline)
    if is_flat and type_in_name(folder, path):
        # Projects with no settings for either tool keep towncrier's files in this folder too.
        return read_typed_file(folder, path, cache)
    return (replace(entry, block=UNRELEASED) for entry in entries_in(outline, is_flat))


def _write(folder: Folder, draft: Draft) -> Fragment:
    title = draft.section.title()
    heading = f"### {title}" if folder.markup == "md" else f"{title}\n{'-' * len(title)}"
    bullets = "\n".join(f"- {line}" for line in folder.lines_of(draft))
    return Fragment(f"{draft.slug}.{folder.markup}", f"{heading}\n\n{bullets}")


SCRIV = Tool(name="scriv", find=_find, read=_read, write=_write)
