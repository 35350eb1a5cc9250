"""Reads which names a `__getattr__` serves, what it gives for them, and whether it warns."""

import ast
from collections.abc import Collection, Iterator, Mapping, Sequence

from semver_bot._surfaces.python.reading.expressions import (
    Def,
    assignments,
    head_of,
    imports_of,
    last_word,
    source_of,
    statements_in,
    string_of,
)
from semver_bot._surfaces.python.reading.records import ASKED_NAME, UNREAD, Import, Served, Variable, Warn
from semver_bot._surfaces.python.reading.warnings import read_warning


def read_getattr(function: Def, warning_calls: Collection[str], is_method: bool = False) -> tuple[Served, ...]:
    parameters = [node.arg for node in (*function.args.posonlyargs, *function.args.args)]
    asked = parameters[1:] if is_method else parameters
    if not asked:
        return (Served(None),) if function.args.vararg else ()
    statements = statements_in(function.body)
    is_respelled = any(source_of(target) == asked[0] for each in statements for target, _ in assignments(each))
    is_a_stub = isinstance(function.body[-1], ast.Expr | ast.Pass)
    if is_method and (is_respelled or is_a_stub):
        return (Served(None),)
    return tuple(_Paths(asked[0], function, warning_calls).follow(function.body))


class _Paths:
    """Follows each path through the function, noting the test that the name has passed on the way to a `return`."""

    def __init__(self, name: str, function: Def, warning_calls: Collection[str]) -> None:
        self._name = name
        self._warning_calls = warning_calls
        self._imports: dict[str, Import] = {}
        self._locals: Mapping[str, ast.expr | None] = {
            head_of(target): value
            for statement in statements_in(function.body)
            for target, value in assignments(statement)
            if isinstance(target, ast.Name) and isinstance(value, ast.Dict | ast.Set | ast.Tuple | ast.List)
        }

    def follow(
        self, body: Sequence[ast.stmt], names: str | None = None, warned: tuple[Warn, ...] = ()
    ) -> Iterator[Served]:
        for statement in body:
            self._imports.update(imports_of(statement))
            if warning := read_warning(statement, body, self._warning_calls):
                warned += (warning,)
            if isinstance(statement, ast.If):
                passes, fails = self._tested(statement.test)
                yield from self.follow(statement.body, passes or names, warned)
                yield from self.follow(statement.orelse, fails or names, warned)
                names = fails or names
            elif isinstance(statement, ast.Match):
                for case in statement.cases:
                    values = [node.value for node in ast.walk(case.pattern) if isinstance(node, ast.MatchValue)]
                    yield from self.follow(case.body, source_of(ast.List(values)) if values else names, warned)
            elif isinstance(statement, ast.For):
                yield from self.follow(statement.body, names or self._table(statement.iter), warned)
            elif isinstance(statement, ast.Try | ast.With):
                handlers = [handler.body for handler in getattr(statement, "handlers", ())]
                for block in ([*statement.body, *getattr(statement, "orelse", ())], *handlers):
                    yield from self.follow(block, names, warned)
                if not isinstance(statement.body[-1], ast.Return):
                    names = names or self._looked_up(statement)
            else:
                names = self._looked_up(statement) or names
                if isinstance(statement, ast.Return) and (names or not _gives_a_submodule(statement)):
                    yield Served(names, self._result(statement.value), warned)

    def _tested(self, test: ast.expr) -> tuple[str | None, str | None]:
        """The names for which the test passes, and those for which it fails."""
        match test:
            case ast.Compare(left=ast.Name(id=self._name), ops=[ast.Eq() | ast.NotEq() as op], comparators=[value]):
                one = f"[{source_of(value)}]"
                return (one, None) if isinstance(op, ast.Eq) else (None, one)
            case ast.Compare(left=ast.Name(id=self._name), ops=[ast.In() | ast.NotIn() as op], comparators=[table]):
                return (self._table(table), None) if isinstance(op, ast.In) else (None, self._table(table))
            case ast.Call(func=ast.Attribute(value=ast.Name(id=self._name), attr="startswith"), args=[ast.Constant()]):
                return f"[{source_of(test.args[0])} + {UNREAD}]", None
            case ast.UnaryOp(op=ast.Not(), operand=operand) if isinstance(operand, ast.Compare | ast.Call):
                passes, fails = self._tested(operand)
                return fails, passes
            case ast.BoolOp(values=values):
                passing = [names for value in values if (names := self._tested(value)[0])]
                if len(passing) == len(values) or isinstance(test.op, ast.And):
                    return " + ".join(passing) or None, None
                return None, None
        return self._looked_up(test), None

    def _looked_up(self, node: ast.AST) -> str | None:
        """The table in `table[name]` or `table.get(name)`."""
        for inner in ast.walk(node):
            match inner:
                case (
                    ast.Subscript(value=table, slice=ast.Name(id=self._name), ctx=ast.Load())
                    | ast.Call(func=ast.Attribute(value=table, attr="get"), args=[ast.Name(id=self._name), *_])
                ) if not isinstance(table, ast.Call):
                    return self._table(table)
        return None

    def _table(self, node: ast.expr) -> str:
        return source_of(self._locals.get(head_of(node)) or node)

    def _result(self, value: ast.expr | None) -> Import | Variable | None:
        match value:
            case ast.Name(id=local) if local in self._imports:
                return self._imports[local]
            case ast.Call(func=ast.Name(id="getattr"), args=[owner, ast.Name(id=self._name)]):
                if local_import := self._imports.get(source_of(owner)):
                    dot = "" if local_import.module.endswith(".") or not local_import.name else "."
                    return Import(module=f"{local_import.module}{dot}{local_import.name or ''}", name=ASKED_NAME)
                return Variable(value=f"{source_of(owner)}.{ASKED_NAME}")
            case ast.Subscript(value=ast.Call(func=ast.Name(id="globals")), slice=ast.JoinedStr(values=parts)):
                return Variable(value="".join(string_of(part) or ASKED_NAME for part in parts))
        return Variable(value=source_of(value)) if value else None


def _gives_a_submodule(statement: ast.Return) -> bool:
    """An unguarded `import_module(name)` serves only what resolves anyway."""
    return statement.value is not None and last_word(statement.value) == "import_module"
