"""What a file's text tells that its syntax tree does not, or only at a greater cost."""

import ast
import zlib
from bisect import bisect_left, bisect_right
from collections import Counter
from functools import cached_property

from semver_bot._surfaces.python.reading.expressions import Def, words_in
from semver_bot._surfaces.python.reading.records import Import

_MAX_VALUE_LINES = 5000


class SourceText:
    def __init__(self, source: str) -> None:
        self._source = source
        self._has_doc_comments = "#:" in source

    def never_uses(self, name: str, imported: Import) -> bool:
        return self._word_counts[name.encode()] <= 1 + imported.module.split(".").count(name)

    def doc_comment(self, node: ast.stmt) -> str:
        """Sphinx's `#:` comments, above an assignment or after it."""
        if not self._has_doc_comments:
            return ""
        start = node.lineno - 1
        while start and self._lines[start - 1].lstrip().startswith("#:"):
            start -= 1
        return "".join("\n" + line.partition("#:")[2] for line in self._lines[start : node.lineno] if "#:" in line)

    def speaks_of_deprecation(self, function: Def) -> bool:
        first = min(node.lineno for node in (function, *function.decorator_list))
        lines = self._deprecation_lines
        return bisect_left(lines, first) < bisect_right(lines, function.end_lineno or first)

    def commented_lines(self, function: Def) -> list[str]:
        return [line for line in self._lines[function.lineno - 1 : function.end_lineno] if "# " in line]

    def abridged(self, value: ast.expr | None) -> ast.expr | None:
        """In place of a generated table, a name that changes with its text."""
        if value is None or (value.end_lineno or 0) - value.lineno < _MAX_VALUE_LINES:
            return value
        text = "".join(self._lines[value.lineno - 1 : value.end_lineno])
        return ast.Name(f"data_{zlib.crc32(text.encode(errors='replace')):08x}")

    @cached_property
    def _lines(self) -> list[str]:
        return self._source.split("\n")

    @cached_property
    def _deprecation_lines(self) -> list[int]:
        lowered = self._source.lower()
        if "deprecat" not in lowered and "futurewarning" not in lowered:
            return []
        lines = enumerate(lowered.split("\n"), start=1)
        return [number for number, line in lines if "deprecat" in line or "futurewarning" in line]

    @cached_property
    def _word_counts(self) -> Counter[bytes]:
        return Counter(words_in(self._source.encode(errors="replace")))
