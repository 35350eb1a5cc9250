"""Reads a module's syntax tree into a `File` record."""

import ast
import re
from collections import ChainMap
from collections.abc import Collection, Iterable, MutableMapping, Sequence

from msgspec.structs import replace

from semver_bot._languages.python.syntax import TYPE_PARAMETERS
from semver_bot._surfaces.python.reading.attributes import ANY_NAME, instance_attributes
from semver_bot._surfaces.python.reading.bindings import assigned, either
from semver_bot._surfaces.python.reading.conditions import is_main_guard, is_type_checking, outcome
from semver_bot._surfaces.python.reading.deprecated_parameters import deprecated_parameters
from semver_bot._surfaces.python.reading.expressions import (
    Def,
    assignments,
    head_of,
    imports_of,
    last_word,
    optional_source,
    source_of,
    unpack,
)
from semver_bot._surfaces.python.reading.factories import class_from_call
from semver_bot._surfaces.python.reading.functions import (
    is_accessor,
    read_def,
    split_type_parameters,
)
from semver_bot._surfaces.python.reading.marks import docstring, read_class_marks, read_marks
from semver_bot._surfaces.python.reading.module_getattr import read_getattr
from semver_bot._surfaces.python.reading.records import (
    Class,
    Declaration,
    File,
    Function,
    Served,
    Variable,
    Warn,
)
from semver_bot._surfaces.python.reading.side_effects import WELL_KNOWN, Effects, binds_a_computed_name, effects_of
from semver_bot._surfaces.python.reading.source_text import SourceText
from semver_bot._surfaces.python.reading.warnings import unconditional_warnings

Members = MutableMapping[str, Declaration]

_ALL_METHODS = {"__all__.extend": "+", "__all__.append": "+", "__all__.remove": "-"}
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
        read_marks("".join(docs)),
        tuple(warnings),
        reader.is_dynamic,
        reader.lines,
    )


class _Reader:
    """Runs through blocks as the interpreter would. `prefix` is empty at the top of the module, else `Class.`."""

    def __init__(self, text: SourceText, warning_calls: Collection[str]) -> None:
        self._text = text
        self._warning_calls = warning_calls
        self._functions: dict[str, Effects] = {}
        self.typing_members: dict[str, Declaration] = {}
        self.stars: list[str] = []
        self.all_steps: list[tuple[str, str]] = []
        self.served: tuple[Served, ...] = ()
        self.is_dynamic = False
        self.lines: dict[str, int] = {}

    def read_block(self, body: Sequence[ast.stmt], members: Members, prefix: str) -> None:
        for position, statement in enumerate(body):
            if not prefix and isinstance(statement, Def | ast.ClassDef):
                for decorator in statement.decorator_list:
                    self._read_effects(decorator, members, statement.name)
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
        function = read_def(node, earlier if isinstance(earlier, Function) else None, self._warning_calls)
        members[node.name] = function
        if earlier and is_accessor(node):
            return
        members[node.name] = self._with_deprecated_parameters(function, node)
        self.lines[prefix + node.name] = node.lineno
        if not prefix:
            self._functions[node.name] = effects_of(node)
        if prefix + node.name == "__getattr__":
            self.served = read_getattr(node, self._warning_calls)

    def _with_deprecated_parameters(self, function: Function, node: Def, class_doc: str = "") -> Function:
        if not (self._text.speaks_of_deprecation(node) or "deprecat" in class_doc.lower()):
            return function
        names = [each.name for each in function.signature.parameters if each.name not in ("self", "cls")]
        parts = deprecated_parameters(node, names, self._text.commented_lines(node), class_doc)
        return replace(function, marks=replace(function.marks, deprecated_parts=parts))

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
        for statement in node.body:
            if isinstance(statement, Def) and statement.name == "__init__" and isinstance(constructor, Function):
                members["__init__"] = self._with_deprecated_parameters(constructor, statement, docstring(node.body))
        parameters = constructor.signature.parameters if isinstance(constructor, Function) else ()
        return Class(
            marks=read_class_marks(docstring(node.body), [each.name for each in parameters]),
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
                self._read_store(target, members)
            elif prefix + name == "__all__":
                self.all_steps.append(("=", optional_source(value) or "..."))
            elif prefix + name == "__getattr__":
                has_table = node.value and any(isinstance(part, ast.Dict) for part in ast.walk(node.value))
                self.served = (Served(optional_source(node.value) if has_table else None),)
            elif value is not None or annotation is None or name not in members:
                members[name] = assigned(name, annotation, self._text.abridged(value), doc, members)
                self.lines.setdefault(prefix + name, node.lineno)

    def _read_store(self, target: ast.expr, members: Members) -> None:
        """`Class.name = ...` or `table[key] = ...`."""
        owner, _, name = head_of(target).rpartition(".")
        if isinstance(target, ast.Attribute) and isinstance(declared := members.get(owner), Class):
            declared.members.setdefault(name, Variable())
        elif isinstance(target, ast.Subscript):
            self._read_mutation(head_of(target), "+", ast.Constant(...), members)
            self.is_dynamic |= binds_a_computed_name(target)

    def _read_call(self, call: ast.Call, members: Members) -> None:
        function = head_of(call)
        if function in _ALL_METHODS and call.args:
            names = call.args[0] if function.endswith("extend") else ast.List(call.args)
            self._read_mutation("__all__", _ALL_METHODS[function], names, members)
        elif function == "setattr" and call.args and isinstance(owner := members.get(head_of(call.args[0])), Class):
            members[head_of(call.args[0])] = replace(owner, is_dynamic=True)
        elif function.endswith((".update", ".extend", ".append", ".add")):
            self._read_mutation(function.rpartition(".")[0], "+", ast.Constant(...), members)
        self.is_dynamic |= binds_a_computed_name(call)
        self._read_effects(call, members)

    def _read_effects(self, call: ast.expr, members: Members, decorated: str | None = None) -> None:
        """For a call or a decorator that runs on import."""
        effects = self._functions.get(head_of(call)) or WELL_KNOWN.get(last_word(call), Effects())
        self.is_dynamic |= effects.binds_computed_names
        members.update({name: Variable(incidental=True) for name in effects.binds if name not in members})
        if effects.adds_to_all and decorated:
            self.all_steps.append(("+", repr([decorated])))

    def _read_mutation(self, name: str, operation: str, value: ast.expr, members: Members) -> None:
        if name == "__all__":
            self.all_steps.append((operation, source_of(value)))
        elif isinstance(variable := members.get(name), Variable):
            members[name] = replace(variable, varies=True)

    def _read_if(self, node: ast.If, members: Members, prefix: str) -> None:
        test, taken, other = node.test, node.body, node.orelse
        for bound in (part.target.id for part in ast.walk(test) if isinstance(part, ast.NamedExpr)):
            members[bound] = Variable(incidental=True)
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
                for target in filter(None, (item.optional_vars for item in node.items)):
                    members[head_of(target)] = Variable(incidental=True)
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
                merged[name] = declared if first is None else either(first, declared)
            self.lines |= lines
        members.update(merged)

    def _bound_by(self, body: list[ast.stmt], members: Members, prefix: str) -> dict[str, Declaration]:
        """What a block binds, if it runs."""
        bound: dict[str, Declaration] = {}
        self.read_block(body, ChainMap(bound, members), prefix)
        return bound
