"""Changesets: Markdown under front matter that gives a bump for each package. They have no sections."""

import json
import re
from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.entries import UNRELEASED, Entry, entries_in
from semver_bot._changelog.fragments.tool import Folder, Fragment, Tool, folder_at
from semver_bot._changelog.markup.reading import outline_of
from semver_bot._patterns import lazy_pattern

_FRONT_MATTER = lazy_pattern(r"\s*---\n(.*?)^--- *$", re.DOTALL | re.MULTILINE)


def _packages_in(folder: Folder, path: str) -> list[str]:
    front_matter = _FRONT_MATTER.match(folder.tree.text(path))
    return re.findall(r"""(?m)^\s*["']?([^\s"':]+)["']? *:""", front_matter[1]) if front_matter else []


def _read(folder: Folder, path: str, cache: Cache) -> Iterator[Entry]:
    if _packages_in(folder, path):
        body = _FRONT_MATTER.sub("", folder.tree.text(path), count=1)
        for entry in entries_in(outline_of(path, body, cache), is_flat=True):
            yield replace(entry, block=UNRELEASED)


def _write(folder: Folder, draft: Draft) -> Fragment:
    front_matter = f"---\n{json.dumps(draft.package or 'package')}: {draft.bump}\n---"
    return Fragment(f"{draft.slug}.md", "\n\n".join([front_matter, *folder.lines_of(draft)]))


CHANGESETS = Tool(
    name="changesets",
    find=lambda tree: folder_at(tree, ".changeset"),
    read=_read,
    write=_write,
    packages_in=_packages_in,
)
