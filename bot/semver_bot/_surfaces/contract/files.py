"""A contract file: its data, the symbols of its entries, and where they stand in it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import commented_json
from semver_bot._limits import MAX_NESTING, TOO_DEEP
from semver_bot._model import Deprecation
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.subject import Declaration, Subject

Entry = tuple[str, ...]
"""The keys that lead to an entry. A line is one key, and the file itself is none."""

EACH = "*"
"""The key that stands for every item of a list, or every value of a map."""

DATA_ENDINGS = (".json", ".jsonc", ".yaml", ".yml", ".toml")

_KEY = lazy_pattern(r"""(?:"([^"]*)"|'([^']*)'|(?<![\w$/@-])([\w$/@-]++))(?=\s*[:=.\]])""")


def documents(tree: Tree, path: str) -> list[Any]:
    """A file's data. Whatever is not named as TOML or JSON is read as YAML, which takes in JSON."""
    if path.lower().endswith(".toml"):
        data = [tree.toml(path)]
    elif path.lower().endswith((".json", ".jsonc")):
        data = [commented_json(tree, path)]
    else:
        from semver_bot import _yaml

        return _yaml.load(tree, path)
    level = data
    for _ in range(MAX_NESTING + 1):
        groups = (
            value.values() if isinstance(value, dict) else value for value in level if isinstance(value, dict | list)
        )
        level = [value for group in groups for value in group]
        if not level:
            return data
    raise tree.unreadable(path, TOO_DEEP)


class ContractFile:
    """One path in one tree, which need not have it: a missing file has no entries."""

    def __init__(self, tree: Tree, path: str) -> None:
        self.tree = tree
        self.path = path
        self.exists = path in tree.files

    def name_of(self, entry: Entry) -> str:
        return f"{self.tree.root}{self.path}:{'.'.join(entry)}" if entry else self.tree.root + self.path

    def line_of(self, entry: Entry) -> int:
        """The parsers keep no positions, so this is where the keys are first spelled in that order."""
        line = 1
        for key in entry:
            if lines := self._key_lines.get(key):
                line = lines[bisect_left(lines, line) % len(lines)]
        return line

    @cached_property
    def _key_lines(self) -> dict[str, list[int]]:
        lines = defaultdict(list)
        for number, text in enumerate(self.tree.text(self.path).split("\n"), 1):
            for key in {text.strip(), *map("".join, _KEY.findall(text))}:
                lines[key].append(number)
        return lines

    def symbol(self, entries: Sequence[Entry], signature: str, *, deprecation: Deprecation | None = None) -> Symbol:
        name, *aliases = map(self.name_of, entries)
        return Symbol(
            surface="contract",
            name=name,
            sort="entry",
            aliases=tuple(aliases),
            signature=signature,
            path=self.path,
            line=self.line_of(entries[0]),
            deprecation=deprecation,
            markable=deprecation is not None,
        )

    def change(
        self,
        kind: Kind,
        entries: Sequence[Entry],
        what: str,
        before: str | None,
        after: str | None,
        example: str | None = None,
    ) -> Finding:
        """A change to the entry with these paths. `what` follows its name in the message."""
        entry = _without_wildcards(entries[0])
        title = f"`{'.'.join(entry)}` in `{self.name_of(())}`" if entry else f"`{self.name_of(())}`"
        if entry != entries[0]:
            title = f"A value inside {title}"
        subject = Subject(
            surface="contract",
            paths=tuple(self.name_of(_without_wildcards(each)) for each in entries),
            sort="entry",
            title=self.name_of(entry),
            at=(self.path, self.line_of(entry)),
            before=None if before is None else Declaration(before),
            after=None if after is None else Declaration(after),
        )
        part = ".".join(entry) or self.path.rpartition("/")[2]
        return subject.stated(kind, f"{title} {what}.", example if kind.impact == "breaking" else None, [part])


def _without_wildcards(entry: Entry) -> Entry:
    while entry[-1:] == (EACH,):
        entry = entry[:-1]
    return entry
