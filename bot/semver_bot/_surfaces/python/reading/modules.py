"""Reads a module's syntax tree into a `File` record."""

import ast
import re
from collections import ChainMap
from collections.abc import Collection, Iterable, MutableMapping, Sequence

from msgspec.structs import replace

from semver_bot._surfaces.python.reading.attributes import ANY_NAME, instance_attributes
from semver_bot._surfaces.python.reading.conditions import is_main_guard, is_type_checking, outcome
from semver_bot._surfaces.python.reading.expressions import (
    assignments,
    head_of,
    imports_of,
    last_word,
    optional_source,
    source_of,
    unpack,
)
from semver_bot._surfaces.python.reading.factories import class_from_call, declared_by, decorated_by_hand
from semver_bot._surfaces.python.reading.functions import (
    TYPE_PARAMETERS,
    Def,
    is_accessor,
    read_def,
    split_type_parameters,
)
from semver_bot._surfaces.python.reading.marks import docstring, read_marks, unconditional_warnings
from semver_bot._surfaces.python.reading.module_getattr import read_getattr
from semver_bot._surfaces.python.reading.records import (
    Class,
    Declaration,
    File,
    Function,
    Import,
    Served,
    Variable,
    Warn,
)
from semver_bot._surfaces.python.reading.source_text import SourceText
from semver_bot._surfaces.python.stdlib import is_standard

Members = MutableMapping[str, Declaration]

_PLUMBING = {"TypeVar", "ParamSpec", "TypeVarTuple", "getLogger", "get_logger"}
_ALL_METHODS = {"__all__.extend": "+", "__all__.append": "+", "__all__.remove": "-"}
_DYNAMIC = re.compile(
    r"(?:globals|locals|vars)\(\)(?:\[|\.update|\.setdefault)|exec\("
    r"|setattr\((?:sys\.modules|\w*mod)|_?sys\.modules\[.*\] ="
)
_ORDERING = ("__lt__", "__le__", "__gt__", "__ge__")


def read_file(pieces: Iterable[list[ast.stmt]], source: str, warning_calls: Collection[str]) -> File:
    reader = _Reader(SourceText(source), warning_calls)
    members: dict[str, Declaration] = {}
    docs: list[str] = []
    warnings: list[Warn] = []
    for body in pieces:
        reader.read_block(body, members, "")
        docs.append(docstring(body))
        warnings += unconditional_warnings(body, warning_calls)
    return File(
        members,
        reader.typing_members,
        tuple(reader.stars),
        tuple(reader.all_steps),
        reader.served,
        read_marks("".join(docs), warnings),
        reader.is_dynamic,
        reader.lines,
    )


class _Reader:
    """Runs through blocks as the interpreter would. `prefix` is empty at the top of the module, else `Class.`."""

    def __init__(self, text: SourceText, warning_calls: Collection[str]) -> None:
        self._text = text
        self._warning_calls = warning_calls
        self.typing_members: dict[str, Declaration] = {}
        self.stars: list[str] = []
        self.all_steps: list[tuple[str, str]] = []
        self.served: tuple[Served, ...] = ()
        self.is_dynamic = False
        self.lines: dict[str, int] = {}

    def read_block(self, body: Sequence[ast.stmt], members: Members, prefix: str) -> None:
        for position, statement in enumerate(body):
            match statement:
                case ast.FunctionDef() | ast.AsyncFunctionDef():
                    self._read_def(statement, members, prefix)
                case ast.ClassDef():
                    members[statement.name] = self._read_class(statement, f"{prefix}{statement.name}.")
                    self.lines[prefix + statement.name] = statement.lineno
                case ast.Import() | ast.ImportFrom():
                    self._read_import(statement, members, prefix)
                case ast.Assign() | ast.AnnAssign():
                    doc = docstring(body[position + 1 : position + 2]) + self._text.doc_comment(statement)
                    self._read_assignment(statement, doc, members, prefix)
                case ast.AugAssign(target=target, value=value):
                    self._read_mutation(head_of(target), "+", value, members)
                case ast.Expr(value=ast.Call() as call):
                    self._read_call(call, members)
                case ast.Delete(targets=targets):
                    for name, _ in unpack(ast.Tuple(targets), None):
                        members.pop(source_of(name), None)
                case ast.If():
                    self._read_if(statement, members, prefix)
                case _:
                    self._read_compound(statement, members, prefix)

    def _read_def(self, node: Def, members: Members, prefix: str) -> None:
        earlier = members.get(node.name)
        members[node.name] = read_def(node, earlier if isinstance(earlier, Function) else None, self._warning_calls)
        if earlier and is_accessor(node):
            return
        self.lines[prefix + node.name] = node.lineno
        if prefix + node.name == "__getattr__":
            self.served = read_getattr(node, self._warning_calls)

    def _read_class(self, node: ast.ClassDef, prefix: str) -> Class:
        bases = list(map(source_of, node.bases))
        members: dict[str, Declaration] = {}
        self.read_block(node.body, members, prefix)
        order = tuple(name for name, member in members.items() if isinstance(member, Variable))
        self._read_instance_attributes(node, members, prefix)
        decorators = tuple(map(source_of, node.decorator_list))
        if any(re.search(r"total_ordering|\border=True", decorator) for decorator in decorators):
            members = {name: Variable() for name in _ORDERING} | members
        if node.bases and isinstance(call := node.bases[0], ast.Call) and (made := class_from_call(call)):
            bases[0], members, order = made.bases[0], made.members | members, made.order
        keywords = {keyword.arg: keyword.value for keyword in node.keywords if keyword.arg}
        _, type_parameters = split_type_parameters(keywords.pop(TYPE_PARAMETERS, None))
        constructor = members.get("__init__")
        parameters = constructor.signature.parameters if isinstance(constructor, Function) else ()
        return Class(
            marks=read_marks(docstring(node.body), (), [each.name for each in parameters]),
            is_dynamic=members.pop(ANY_NAME, None) is not None,
            bases=tuple(bases),
            keywords={name: source_of(value) for name, value in keywords.items()},
            decorators=decorators,
            members=members,
            order=order,
            type_parameters=type_parameters,
        )

    def _read_instance_attributes(self, node: ast.ClassDef, members: Members, prefix: str) -> None:
        for name, attribute, origin in instance_attributes(node):
            known = members.get(name)
            if known is None or (known == Variable(on_instance=True) and attribute.annotation):
                members[name] = replace(attribute, marks=read_marks(self._text.doc_comment(origin)))
                self.lines[prefix + name] = origin.lineno

    def _read_import(self, node: ast.Import | ast.ImportFrom, members: Members, prefix: str) -> None:
        for name, imported in imports_of(node):
            if name == "*":
                self.stars.append(imported.module)
            elif name == "__all__":
                self.all_steps.append(("=", f"__import__({imported.module!r}).__all__"))
            else:
                members[name] = replace(imported, unused=self._text.never_uses(name, imported))
                self.lines[prefix + name] = node.lineno
            if prefix + name == "__getattr__":
                self.served = (Served(None),)

    def _read_assignment(self, node: ast.Assign | ast.AnnAssign, doc: str, members: Members, prefix: str) -> None:
        annotation = source_of(node.annotation) if isinstance(node, ast.AnnAssign) else None
        for target, value in assignments(node):
            name = head_of(target)
            if not isinstance(target, ast.Name):
                self._read_store(target, node, members)
            elif prefix + name == "__all__":
                self.all_steps.append(("=", optional_source(value) or "..."))
            elif prefix + name == "__getattr__":
                has_table = node.value and any(isinstance(part, ast.Dict) for part in ast.walk(node.value))
                self.served = (Served(optional_source(node.value) if has_table else None),)
            elif value is not None or annotation is None or name not in members:
                members[name] = _assigned(name, annotation, self._text.abridged(value), doc, members)
                self.lines.setdefault(prefix + name, node.lineno)

    def _read_store(self, target: ast.expr, node: ast.stmt, members: Members) -> None:
        """`Class.name = ...` or `table[key] = ...`."""
        owner, _, name = head_of(target).rpartition(".")
        if isinstance(target, ast.Attribute) and isinstance(declared := members.get(owner), Class):
            declared.members.setdefault(name, Variable())
        elif isinstance(target, ast.Subscript):
            self._read_mutation(head_of(target), "+", ast.Constant(...), members)
            self.is_dynamic |= _DYNAMIC.match(source_of(target) + " =") is not None

    def _read_call(self, call: ast.Call, members: Members) -> None:
        function = head_of(call)
        if function in _ALL_METHODS and call.args:
            names = call.args[0] if function.endswith("extend") else ast.List(call.args)
            self._read_mutation("__all__", _ALL_METHODS[function], names, members)
        elif function == "setattr" and call.args and isinstance(owner := members.get(head_of(call.args[0])), Class):
            members[head_of(call.args[0])] = replace(owner, is_dynamic=True)
        elif function.endswith((".update", ".extend", ".append", ".add")):
            self._read_mutation(function.rpartition(".")[0], "+", ast.Constant(...), members)
        self.is_dynamic |= _DYNAMIC.match(source_of(call)) is not None

    def _read_mutation(self, name: str, operation: str, value: ast.expr, members: Members) -> None:
        if name == "__all__":
            self.all_steps.append((operation, source_of(value)))
        elif isinstance(variable := members.get(name), Variable):
            members[name] = replace(variable, varies=True)

    def _read_if(self, node: ast.If, members: Members, prefix: str) -> None:
        test, taken, other = node.test, node.body, node.orelse
        if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
            test, taken, other = test.operand, other, taken
        if is_main_guard(test):
            self.read_block(other, members, prefix)
        elif is_type_checking(test):
            self.read_block(other, members, prefix)
            # In a class, such a block describes members that are set in some way that cannot be read.
            self.read_block(taken, members if prefix else self.typing_members, prefix)
        elif (result := outcome(test)) is None:
            self._read_branches([node.body, node.orelse], members, prefix)
        else:
            self.read_block(taken if result else other, members, prefix)
            outdated: Members = {}
            _Reader(self._text, ()).read_block(other if result else taken, outdated, prefix)
            for name, declared in outdated.items():
                members.setdefault(name, replace(declared, incidental=True))

    def _read_compound(self, node: ast.stmt, members: Members, prefix: str) -> None:
        match node:
            case ast.Try() | ast.TryStar():
                self._read_branches([node.body + node.orelse, *(each.body for each in node.handlers)], members, prefix)
                self.read_block(node.finalbody, members, prefix)
            case ast.Match():
                self._read_branches([case.body for case in node.cases], members, prefix)
            case ast.With():
                self.read_block(node.body, members, prefix)
            case ast.For() | ast.While():
                for target, _ in unpack(node.target, None) if isinstance(node, ast.For) else ():
                    members[head_of(target)] = Variable(incidental=True)
                for name, declared in self._bound_by(node.body, members, prefix).items():
                    is_lasting = name in members and not members[name].incidental
                    members[name] = declared if is_lasting else replace(declared, incidental=True)

    def _read_branches(self, branches: list[list[ast.stmt]], members: Members, prefix: str) -> None:
        merged: Members = {}
        for branch in branches:
            lines = {prefix + name: line for name in merged if (line := self.lines.get(prefix + name))}
            for name, declared in self._bound_by(branch, members, prefix).items():
                first = merged.get(name) or members.get(name)
                merged[name] = declared if first is None else _either(first, declared)
            self.lines |= lines
        members.update(merged)

    def _bound_by(self, body: list[ast.stmt], members: Members, prefix: str) -> dict[str, Declaration]:
        """What a block binds, if it runs."""
        bound: dict[str, Declaration] = {}
        self.read_block(body, ChainMap(bound, members), prefix)
        return bound


def _assigned(name: str, annotation: str | None, value: ast.expr | None, doc: str, members: Members) -> Declaration:
    earlier, marks = members.get(name), read_marks(doc)
    if value is not None and (declared := declared_by(value, members)):
        return replace(declared, marks=marks) if doc else declared
    if isinstance(value, ast.Call) and (decorated := decorated_by_hand(name, value, members)):
        return decorated
    if isinstance(value, ast.Name) and isinstance(earlier, Import) and value.id == name:
        return replace(earlier, explicit=True)
    return Variable(
        marks=marks,
        incidental=isinstance(value, ast.Call) and last_word(value) in _PLUMBING,
        annotation=annotation or (earlier.annotation if isinstance(earlier, Variable) else None),
        value=optional_source(value),
    )


def _either(first: Declaration, second: Declaration) -> Declaration:
    """The declaration that speaks for a name that two branches bind."""
    if isinstance(first, Variable) and isinstance(second, Variable):
        return first if first == second else replace(first, varies=True)
    if isinstance(first, Variable) and first.value in ("None", None):
        return second
    is_own_or_third_party = isinstance(first, Import) and not is_standard(first.module)
    return second if is_own_or_third_party and isinstance(second, Function | Class) else first
