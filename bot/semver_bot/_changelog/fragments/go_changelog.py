"""go-changelog: a file for each pull request, in which each `release-note:TYPE` fence is an entry."""

from collections.abc import Iterator

from semver_bot._cache import Cache
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.entries import Entry
from semver_bot._changelog.fragments.tool import Folder, Fragment, Tool, folder_at
from semver_bot._git.tree import Tree
from semver_bot._patterns import lazy_pattern

_TYPES = dict.fromkeys(("breaking-change", "deprecation", "security", "feature", "enhancement", "bug"), "")
_NOTE = lazy_pattern(r"(?ms)^```release-?note:?([\w -]*)\n(.*?)```")


def _find(tree: Tree) -> Folder | None:
    folder = folder_at(tree, ".changelog", _TYPES)
    is_another_tools = folder and any(not path.endswith(".txt") for path in folder.fragments()[:1])
    return None if is_another_tools else folder


def _read(folder: Folder, path: str, cache: Cache) -> Iterator[Entry]:
    for type_, text in _NOTE.findall(folder.tree.text(path)):
        if text.strip():
            yield folder.entry(text, type_.strip())


def _write(folder: Folder, draft: Draft) -> Fragment:
    notes = (f"```release-note:{folder.type_for(draft.section)}\n{line}\n```" for line in folder.lines_of(draft))
    return Fragment(f"{draft.pull_number or draft.slug}.txt", "\n\n".join(notes))


GO_CHANGELOG = Tool(name="go-changelog", find=_find, read=_read, write=_write)
