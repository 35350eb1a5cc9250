"""Which files may declare something in terms of another package's name, found by their tokens without parsing."""

import re
from functools import cached_property

from msgspec import Struct

from semver_bot._languages.go.sources import imports_in
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.go.reading.outline import outline_of
from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._text import decode

_WORD = lazy_pattern(r"\w+")
# Each pattern matches only what surely lends nothing. Any other way of writing it merely costs a parse.
_PLAIN_FUNCTION = lazy_pattern(r"func (?:\([^()]*\) )?\w+\((?:[^{]|\{\})*")
_STRUCT = lazy_pattern(r"type \w+ struct \{")
_NAMED_FIELD = lazy_pattern(r'^\t+\w+(?:, \w+)* +(?:\[\]|[\w*])[\w.*\[\]]* *"* *$', re.MULTILINE)


class _Words(Struct, frozen=True):
    """The names in a file's declarations, outside the bodies of functions."""

    mentioned: set[str]
    lending: set[str]
    """Those that a declaration may take members from, which a signature or a named field does not."""


class Importers:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._words: dict[str, _Words] = {}

    def that_mention(self, import_path: str, name: str) -> list[str]:
        return [path for path, words in self._words_of_importers(import_path) if name in words.mentioned]

    def that_may_borrow_from(self, import_path: str, name: str) -> list[str]:
        return [path for path, words in self._words_of_importers(import_path) if name in words.lending]

    def _words_of_importers(self, import_path: str) -> list[tuple[str, _Words]]:
        paths = self._by_package.get(import_path, [])
        for path, data in self._module.tree.read_many([path for path in paths if path not in self._words]):
            self._words[path] = _words_in(decode(data))
        return [(path, self._words[path]) for path in paths]

    @cached_property
    def _by_package(self) -> dict[str, list[str]]:
        module = self._module
        by_spelling: dict[str, list[str]] = {}
        for path, data in module.tree.read_many([path for paths in module.paths.values() for path in paths]):
            for imported in imports_in(decode(data)):
                by_spelling.setdefault(imported.path, []).append(path)
        importers: dict[str, list[str]] = {}
        for spelling, paths in by_spelling.items():
            importers.setdefault(module.canonical(spelling), []).extend(paths)
        return importers


def _words_in(source: str) -> _Words:
    outline = outline_of(source)
    if not outline.is_balanced:
        everything = set(_WORD.findall(source))
        return _Words(everything, everything)
    heads = [outline.head(span) for span in outline.spans]
    return _Words(
        mentioned=set(_WORD.findall(" ".join(heads))),
        lending=set(_WORD.findall(" ".join(map(_lending_part, heads)))),
    )


def _lending_part(head: str) -> str:
    if _PLAIN_FUNCTION.fullmatch(head):
        return ""
    return _NAMED_FIELD.sub("", head) if _STRUCT.match(head) else head
