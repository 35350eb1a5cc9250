"""Edits one import statement: names leave it, and others arrive in it or above it."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from semver_bot._surfaces.migrating.editing import Edit, Source
from semver_bot._surfaces.python.migrating.placeholders import Place
from semver_bot._surfaces.python.migrating.scopes import end_of, start_of

_GAP = "\0"
_WAYS_TO_CLOSE_A_GAP = (
    r"(?m)^[ \t]*\0[ \t]*,?[ \t]*\n",
    r"[ \t]*\0[ \t]*,(?=[ \t]*\n)",
    r"\0[ \t]*,[ \t]*",
    r"(?:,[\s\\]*)?\0",
)


@dataclass
class ImportEdits:
    dropped: set[ast.alias] = field(default_factory=set)
    added: dict[str, Place] = field(default_factory=dict)
    """By the name that each is to have in the file."""

    def edits(self, source: Source, statement: ast.stmt, module: ast.Module) -> Iterator[Edit]:
        assert isinstance(statement, ast.Import | ast.ImportFrom)
        start, end = source.offset(*start_of(statement)), source.offset(*end_of(statement))
        by_module: dict[str, list[str]] = defaultdict(list)
        for name, place in sorted(self.added.items(), key=lambda pair: pair[1].path):
            by_module[place.module].append(place.name if name == place.name else f"{place.name} as {name}")
        is_a_list = isinstance(statement, ast.ImportFrom) and not statement.level and statement.names[0].name != "*"
        joining = by_module.pop(getattr(statement, "module", ""), []) if is_a_list else []
        statements = [_statement(home, names) for home, names in by_module.items()]
        if joining or len(self.dropped) < len(statement.names):
            statements.append(self._kept(source, statement, joining))
        elif "\n" in (text := source.text[start:end]) and "#" in text and statements:
            statements[:0] = re.findall(r"#.*", text)
        line_start, line_end = source.text.rfind("\n", 0, start) + 1, (source.text + "\n").index("\n", end)
        before, after = source.text[line_start:start], source.text[end:line_end]
        if statements:
            yield Edit(start, end, ("; " if before.strip() else f"\n{before}").join(statements))
        elif before.strip() or after.strip() or _is_alone(statement, module):
            yield Edit(start, end, "pass")
        else:
            yield Edit(line_start, min(line_end + 1, len(source.text)), "")

    def _kept(self, source: Source, statement: ast.Import | ast.ImportFrom, joining: list[str]) -> str:
        """The statement's own text. Newcomers take the place of the first name that leaves, or else come last."""
        host = next((alias for alias in statement.names if alias in self.dropped), statement.names[-1])
        text, done = "", source.offset(*start_of(statement))
        for alias in statement.names:
            start, end = source.offset(*start_of(alias)), source.offset(*end_of(alias))
            names = [] if alias in self.dropped else [source.text[start:end]]
            indentation = source.text[source.text.rfind("\n", 0, start) + 1 : start]
            is_on_its_own_line = not indentation.strip() and "(" in text + source.text[done:start]
            separator = f",\n{indentation}" if is_on_its_own_line else ", "
            text += source.text[done:start] + (separator.join(names + joining if alias is host else names) or _GAP)
            done = end
        text += source.text[done : source.offset(*end_of(statement))]
        for pattern in _WAYS_TO_CLOSE_A_GAP:
            text = re.sub(pattern, "", text)
        return text


def _statement(module: str, names: list[str]) -> str:
    return f"from {module} import {', '.join(names)}" if module else f"import {', '.join(names)}"


def _is_alone(statement: ast.stmt, module: ast.Module) -> bool:
    """Whether it is all that its block has."""
    blocks = (getattr(node, name, None) for node in ast.walk(module) for name in ("body", "orelse", "finalbody"))
    return statement not in module.body and [statement] in blocks
