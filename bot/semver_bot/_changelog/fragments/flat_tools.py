"""Tools whose types say nothing of compatibility, so that a note serves for any section: blurb and boto's JSON."""

import json
import time
from collections.abc import Iterator

from semver_bot._cache import Cache
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.entries import Entry
from semver_bot._changelog.fragments.tool import Folder, Fragment, Tool, folder_at
from semver_bot._changelog.markup.reading import outline_of
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._patterns import lazy_pattern
from semver_bot._text import one_line

_JSON_OF_A_RELEASE = lazy_pattern(r"\.changes/\d[\w.]*\.json")


def _read_blurb(folder: Folder, path: str, cache: Cache) -> Iterator[Entry]:
    for part in outline_of(path, folder.tree.text(path), cache):
        yield Entry(one_line(part.text), is_flat=True)


def _write_blurb(folder: Folder, draft: Draft) -> Fragment:
    topic = "Security" if draft.section == "security" else "Library"
    when = time.strftime("%Y-%m-%d-%H-%M-%S", time.gmtime(draft.time))
    name = f"{topic}/{when}.gh-issue-{draft.pull_number or 0}.{draft.slug}.rst"
    return Fragment(name, " ".join(folder.lines_of(draft)))


def _find_json(tree: Tree) -> Folder | None:
    """The folder is gone after each release, so the files of past releases show the tool."""
    path = ".changes/next-release"
    is_used = tree.has_folder(path) or any(map(_JSON_OF_A_RELEASE.fullmatch, tree.files))
    return Folder(tree, path, markup="rst") if is_used else None


def _read_json(folder: Folder, path: str, cache: Cache) -> Iterator[Entry]:
    document = folder.tree.json(path) if path.endswith(".json") else []
    for note in document if isinstance(document, list) else [document]:
        if isinstance(description := dig(note, "description"), str):
            yield Entry(one_line(description), is_flat=True)


def _write_json(folder: Folder, draft: Draft) -> Fragment:
    type_ = "bugfix" if draft.section == "security" else "enhancement"
    note = {"type": type_, "category": draft.topic or draft.section, "description": " ".join(folder.lines_of(draft))}
    return Fragment(f"{type_}-{draft.slug}.json", json.dumps(note, indent=2, ensure_ascii=False))


BLURB = Tool(
    name="blurb",
    find=lambda tree: folder_at(tree, "Misc/NEWS.d/next", markup="rst"),
    read=_read_blurb,
    write=_write_blurb,
)
JSON_NOTES = Tool(name="JSON", find=_find_json, read=_read_json, write=_write_json)
