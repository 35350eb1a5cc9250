"""The tools whose fragments are YAML: reno, changie and chloggen."""

import json
import posixpath
import time
from collections.abc import Iterator
from contextlib import suppress

from semver_bot._cache import Cache
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.entries import Entry
from semver_bot._changelog.fragments.tool import Folder, Fragment, Tool, folder_at, yaml_tables
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig

_RENO_TYPES = dict.fromkeys(("features", "upgrade", "deprecations", "security", "fixes"), "")
_CHLOGGEN_TYPES = dict.fromkeys(("breaking", "deprecation", "enhancement", "new_component", "bug_fix"), "")


def _quoted(text: str) -> str:
    """JSON's strings are YAML's too."""
    return json.dumps(text, ensure_ascii=False)


def _read_reno(folder: Folder, path: str, cache: Cache) -> Iterator[Entry]:
    for table in yaml_tables(folder.tree, path):
        for type_, notes in table.items():
            for note in notes if isinstance(notes, list) else [notes]:
                if isinstance(note, str) and note.strip():
                    yield folder.entry(note, type_)


def _write_reno(folder: Folder, draft: Draft) -> Fragment:
    notes = "".join(f"\n  - |\n    {line}" for line in folder.lines_of(draft))
    # reno takes a name's last sixteen characters for the note's identity.
    return Fragment(f"{draft.slug}-{draft.time:016x}.yaml", f"{folder.type_for(draft.section)}:{notes}")


def _find_changie(tree: Tree) -> Folder | None:
    for path in (".changie.yaml", ".changie.yml"):
        with suppress(Unreadable):
            for settings in yaml_tables(tree, path) if path in tree.files else ():
                folders = (settings.get("changesDir") or ".changes", settings.get("unreleasedDir") or "unreleased")
                kinds = settings["kinds"] if isinstance(settings.get("kinds"), list) else []
                types = {str(dig(kind, "key") or dig(kind, "label")): str(dig(kind, "label")) for kind in kinds}
                return Folder(tree, posixpath.normpath("/".join(map(str, folders))), types)
    return None


def _read_changie(folder: Folder, path: str, cache: Cache) -> Iterator[Entry]:
    for table in yaml_tables(folder.tree, path):
        if isinstance(body := table.get("body"), str) and body.strip():
            yield folder.entry(body, str(table["kind"])) if table.get("kind") else Entry(body, is_flat=True)


def _write_changie(folder: Folder, draft: Draft) -> Fragment:
    kind = folder.type_for(draft.section)
    lines = [
        f"body: {_quoted(' '.join(folder.lines_of(draft)))}",
        f"time: {time.strftime('%Y-%m-%dT%H:%M:%SZ', time.gmtime(draft.time))}",
    ]
    if folder.types:
        lines.insert(0, f"kind: {_quoted(kind or draft.section.title())}")
    is_undeclared = bool(folder.types) and kind is None
    first_step = f"Declare the kind `{draft.section.title()}` in changie's settings" if is_undeclared else ""
    return Fragment(f"{draft.slug}.yaml", "\n".join(lines), first_step)


def _read_chloggen(folder: Folder, path: str, cache: Cache) -> Iterator[Entry]:
    for table in yaml_tables(folder.tree, path):
        text = " ".join(str(table[key]) for key in ("note", "subtext") if table.get(key))
        if text:
            yield folder.entry(text, str(table.get("change_type")))


def _write_chloggen(folder: Folder, draft: Draft) -> Fragment:
    lines = (
        f"change_type: {folder.type_for(draft.section) or 'bug_fix'}",
        f"component: {_quoted(draft.package or 'all')}",
        f"note: {_quoted(' '.join(folder.lines_of(draft)))}",
        f"issues: [{draft.pull_number or ''}]",
    )
    return Fragment(f"{draft.slug}.yaml", "\n".join(lines))


RENO = Tool(
    name="reno",
    find=lambda tree: folder_at(tree, "releasenotes/notes", _RENO_TYPES, "rst"),
    read=_read_reno,
    write=_write_reno,
)
CHANGIE = Tool(name="changie", find=_find_changie, read=_read_changie, write=_write_changie)
CHLOGGEN = Tool(
    name="chloggen",
    find=lambda tree: folder_at(tree, ".chloggen", _CHLOGGEN_TYPES),
    read=_read_chloggen,
    write=_write_chloggen,
)
