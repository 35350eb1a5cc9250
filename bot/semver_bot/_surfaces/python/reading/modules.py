"""Reads a module's syntax tree into a `File` record."""

import ast
from collections import ChainMap
from collections.abc import Collection, Iterable, Mapping, Sequence

from msgspec.structs import replace

from semver_bot._languages.python.syntax import pieces_of
from semver_bot._surfaces.python.reading.attributes import instance_attributes
from semver_bot._surfaces.python.reading.bindings import assigned, either
from semver_bot._surfaces.python.reading.classes import class_record
from semver_bot._surfaces.python.reading.conditions import is_main_guard, is_type_checking, outcome
from semver_bot._surfaces.python.reading.deprecated_parameters import deprecated_parameters
from semver_bot._surfaces.python.reading.expressions import (
    Def,
    assignments,
    head_of,
    imports_of,
    optional_source,
    source_of,
    unpack,
)
from semver_bot._surfaces.python.reading.functions import is_accessor, read_def
from semver_bot._surfaces.python.reading.marks import docstring, read_marks
from semver_bot._surfaces.python.reading.namespace import Members, Namespace
from semver_bot._surfaces.python.reading.outline import outline_of
from semver_bot._surfaces.python.reading.records import (
    UNREAD,
    Class,
    Declaration,
    Deferred,
    File,
    Function,
    Variable,
    Warn,
)
from semver_bot._surfaces.python.reading.side_effects import effects_of
from semver_bot._surfaces.python.reading.source_text import SourceText
from semver_bot._surfaces.python.reading.stores import loop_of
from semver_bot._surfaces.python.reading.top_level import Section, TopLevel
from semver_bot._surfaces.python.reading.warnings import unconditional_warnings


def read_outline(source: str, warning_calls: Collection[str]) -> File:
    """Like `read_file`, with most functions and classes deferred."""
    outline = outline_of(source)
    return read_file(pieces_of(outline.text), source, warning_calls, outline.cut_out)


def read_section(text: str, warning_calls: Collection[str]) -> Section:
    """Reads the text of a deferred definition."""
    reader = _Reader(SourceText(text), warning_calls)
    members: dict[str, Declaration] = {}
    for body in pieces_of(text):
        reader.read_block(body, members, "")
    [(name, declared)] = members.items()
    return Section(declared, {qualified: line - reader.lines[name] for qualified, line in reader.lines.items()})


def read_file(
    pieces: Iterable[list[ast.stmt]],
    source: str,
    warning_calls: Collection[str],
    cut_out: Mapping[int, dict[str, Deferred]] = {},
) -> File:
    reader = _Reader(SourceText(source), warning_calls, cut_out)
    top_level = TopLevel(reader.lines, lambda text: read_section(text, warning_calls))
    docs: list[str] = []
    warnings: list[Warn] = []
    for body in pieces:
        reader.read_block(body, top_level, "")
        docs.append(docstring(body))
        warnings += unconditional_warnings(body, warning_calls)
    return File(
        members=top_level.members,
        typing_members=reader.typing_members,
        stars=tuple(reader.stars),
        all_steps=tuple(reader.namespace.all_steps),
        served=reader.namespace.take_ways(""),
        handovers=tuple(reader.namespace.handovers),
        marks=read_marks("".join(docs)),
        warnings=tuple(warnings),
        registers_modules=reader.namespace.registers_modules,
        lines=reader.lines,
    )


class _Reader:
    """Runs through blocks as the interpreter would. `prefix` is empty at the top of the module, else `Class.`."""

    def __init__(
        self, text: SourceText, warning_calls: Collection[str], cut_out: Mapping[int, dict[str, Deferred]] = {}
    ) -> None:
        self._text = text
        self._cut_out = cut_out
        self._warning_calls = warning_calls
        self.namespace = Namespace(warning_calls)
        self.typing_members: dict[str, Declaration] = {}
        self.stars: list[str] = []
        self.lines: dict[str, int] = {}

    def read_block(self, body: Sequence[ast.stmt], members: Members, prefix: str) -> None:
        for position, statement in enumerate(body):
            if not prefix and isinstance(statement, Def | ast.ClassDef):
                for decorator in statement.decorator_list:
                    self.namespace.read_decorator(decorator, statement.name, members)
            match statement:
                case ast.FunctionDef() if statement.lineno in self._cut_out and isinstance(members, TopLevel):
                    members.defer(self._cut_out[statement.lineno])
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
                    self.namespace.read_addition(target, value, members, prefix)
                case ast.Expr(value=ast.Call() as call):
                    self.namespace.read_call(call, members, prefix)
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
        if earlier and is_accessor(node):
            members[node.name] = function
            return
        if not prefix and (effects := effects_of(node, self._warning_calls)):
            function = replace(function, effects=effects)
        members[node.name] = self._with_deprecated_parameters(function, node)
        self.lines[prefix + node.name] = node.lineno
        if node.name == "__getattr__":
            self.namespace.define_hook(node, prefix)

    def _with_deprecated_parameters(self, function: Function, node: Def, class_doc: str = "") -> Function:
        if not (self._text.speaks_of_deprecation(node) or "deprecat" in class_doc.lower()):
            return function
        names = [each.name for each in function.signature.parameters if each.name not in ("self", "cls")]
        parts = deprecated_parameters(node, names, self._text.commented_lines(node), class_doc)
        return replace(function, marks=replace(function.marks, deprecated_parts=parts))

    def _read_class(self, node: ast.ClassDef, prefix: str) -> Class:
        members: dict[str, Declaration] = {}
        self.read_block(node.body, members, prefix)
        order = tuple(name for name, member in members.items() if isinstance(member, Variable))
        self._read_instance_attributes(node, members, prefix)
        constructor = members.get("__init__")
        for statement in node.body:
            if isinstance(statement, Def) and statement.name == "__init__" and isinstance(constructor, Function):
                members["__init__"] = self._with_deprecated_parameters(constructor, statement, docstring(node.body))
        return class_record(node, members, order, self.namespace.take_ways(prefix))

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
                self.namespace.all_steps.append(("=", f"__import__({imported.module!r}).__all__"))
            else:
                members[name] = replace(imported, unused=self._text.never_uses(name, imported))
                self.lines[prefix + name] = node.lineno
            if name == "__getattr__":
                self.namespace.assign_hook(None, prefix)

    def _read_assignment(self, node: ast.Assign | ast.AnnAssign, doc: str, members: Members, prefix: str) -> None:
        annotation = source_of(node.annotation) if isinstance(node, ast.AnnAssign) else None
        if isinstance(node.value, ast.Call) and not prefix:
            self.namespace.read_assigned_call(node.value)
        for target, value in assignments(node):
            name = head_of(target)
            if not isinstance(target, ast.Name):
                self.namespace.read_assignment(target, value, members, prefix)
            elif prefix + name == "__all__":
                self.namespace.all_steps.append(("=", optional_source(value) or UNREAD))
            elif name == "__getattr__":
                self.namespace.assign_hook(node.value, prefix)
            elif value is not None or annotation is None or name not in members:
                members[name] = assigned(name, annotation, self._text.abridged(value), doc, members)
                self.lines.setdefault(prefix + name, node.lineno)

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
            self._read_outdated(other if result else taken, members, prefix)

    def _read_outdated(self, body: list[ast.stmt], members: Members, prefix: str) -> None:
        """A branch for an older Python or dependency binds names that resolve there, but are not public."""
        outdated: Members = {}
        _Reader(self._text, ()).read_block(body, outdated, prefix)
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
            case ast.For():
                for target, _ in unpack(node.target, None):
                    members[head_of(target)] = Variable(incidental=True)
                self.namespace.loops.append(loop_of(node))
                self._read_loop(node.body, members, prefix)
                self.namespace.loops.pop()
            case ast.While():
                self._read_loop(node.body, members, prefix)

    def _read_loop(self, body: list[ast.stmt], members: Members, prefix: str) -> None:
        for name, declared in self._bound_by(body, members, prefix).items():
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
