"""Reads which of a function's parameters are deprecated on their own."""

import ast
import re
from collections.abc import Collection, Iterator

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.marks import parts_deprecated_in
from semver_bot._surfaces.python.reading.expressions import Def, source_of, statements_in, string_of
from semver_bot._surfaces.python.reading.marks import docstring, without_advice
from semver_bot._text import has_word, one_line

# `:param int name:`, `name (int):`, `name : int` and `* name -`, each with the lines that are indented below it.
_ENTRY = lazy_pattern(
    r"(?m)^(?=(?P<whole>([ \t]*+)(?::(?:param|arg|key)\w* (?:[^:\n]+ )?|[*-] )?[*`]*(?P<name>\w++)`*[ \t]*[:(-].*"
    r"(?:\n+\2[ \t].*)*))"
)


def deprecated_parameters(
    function: Def, parameters: Collection[str], comments: Collection[str], class_doc: str = ""
) -> tuple[tuple[str, str], ...]:
    """Each name with the words that deprecate it: in a docstring, a comment, a decorator or a warning."""
    found: dict[str, str] = {}
    doc = f"{class_doc}\n\n{docstring(function.body)}"
    notes = [*comments, *map(source_of, function.decorator_list), *re.split(r"\n\s*\n", doc)]
    # Where a parameter has an entry, what the entries beside it say is not about it.
    remarks = [note for note in notes if "deprecat" in note.lower() and not _lists(note, parameters)]
    entries = _entries_in(doc) if "deprecat" in doc.lower() else {}
    for name in parameters:
        own_notes = [entries[name]] if name in entries else []
        own_notes += [note for note in remarks if has_word(without_advice(note), name)]
        found.update(parts_deprecated_in(own_notes, [name]))
    found.update(_warned_about(function, parameters))
    return tuple(found.items())


def _entries_in(doc: str) -> dict[str, str]:
    """The first entry for each name."""
    return {entry["name"]: entry["whole"] for entry in reversed(list(_ENTRY.finditer(doc)))}


def _lists(paragraph: str, parameters: Collection[str]) -> bool:
    return "\n" in paragraph and not _entries_in(paragraph).keys().isdisjoint(parameters)


def _warned_about(function: Def, parameters: Collection[str]) -> Iterator[tuple[str, str]]:
    """The parameters that a deprecation warning names, or else that the `if` around it tests."""
    for block in (function, *statements_in(function.body)):
        for statement in getattr(block, "body", ()):
            if not (isinstance(statement, ast.Expr) and isinstance(call := statement.value, ast.Call)):
                continue
            if not re.search(r"(?i)deprecat|FutureWarning", source_of(call)):
                continue
            message = one_line(" ".join(filter(None, map(string_of, ast.walk(call)))))
            tested = source_of(block.test) if isinstance(block, ast.If) else ""
            named = [name for name in parameters if has_word(without_advice(message), name)]
            for name in named or [name for name in parameters if has_word(tested, name)]:
                yield name, message
