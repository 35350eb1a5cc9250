"""Evaluates the expressions that hold names: `__all__`, the tables of a `__getattr__`, and the keys of stores."""

import ast
from collections.abc import Mapping

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.reading.expressions import dotted_name, head_of, last_word, parse_expression, string_of
from semver_bot._surfaces.python.reading.records import Class, Function, Variable
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.names import UNKNOWN_NAMES, Names, concatenated, joined, perhaps, respelled
from semver_bot._surfaces.python.resolving.targets import Definition, Scope

_SAME_NAMES = {"list", "tuple", "set", "frozenset", "sorted", "dict"}
_FORMAT_FIELD = lazy_pattern(r"%s|\{\}")


@per_package(UNKNOWN_NAMES)
def all_names(scope: Scope) -> Names | None:
    """The names in the file's `__all__`, or None if it has none."""
    parts: list[Names] = []
    for operation, expression in scope.file.all_steps:
        so_far = joined(*parts) if operation == "-" or "__all__" in expression else Names()
        step = _Evaluation(scope, so_far).names(parse_expression(expression))
        if operation == "-":
            parts = [Names(dict.fromkeys(so_far.listed.keys() - step.listed.keys()), so_far.complete)]
        else:
            parts.append(step)  # Even a second plain assignment, which is nearly always another branch of an `if`.
    if not parts:
        return None
    names = joined(*parts)
    return _filled_by_decorators(scope) if names == Names() else names


def _filled_by_decorators(scope: Scope) -> Names:
    """An `__all__` that starts empty may be there for a decorator of another module to fill."""
    listed: dict[str, ast.expr | None] = {}
    for name, declared in scope.declarations_with("@"):
        for decorator in declared.decorators if isinstance(declared, Function | Class) else ():
            match scope.package.resolve(scope, head_of(parse_expression(decorator))):
                case Definition(declared=Function(effects=effects)) if effects and effects.adds_to_all:
                    listed[name] = None
    return Names(listed)


@per_package(UNKNOWN_NAMES)
def names_in(scope: Scope, expression: str) -> Names:
    return _Evaluation(scope).names(parse_expression(expression))


def grouped_names(scope: Scope, table: ast.expr) -> Names:
    """The items of all the lists in `{"group": ["a", "b"]}`, each with its group's key."""
    match scope.package.resolve(scope, dotted) if (dotted := dotted_name(table)) else None:
        case Definition(scope=home, declared=Variable(value=str(value), varies=varies)):
            names = _in_groups(home, parse_expression(value))
            return joined(names, UNKNOWN_NAMES) if varies else names
    return _in_groups(scope, table)


def _in_groups(scope: Scope, table: ast.expr) -> Names:
    if not (isinstance(table, ast.Dict) and table.keys):
        return UNKNOWN_NAMES
    groups = []
    for key, items in zip(table.keys, table.values, strict=True):
        if not isinstance(items, ast.List | ast.Tuple | ast.Set):
            return UNKNOWN_NAMES
        names = _Evaluation(scope).names(items)
        groups.append(replace(names, listed=dict.fromkeys(names.listed, key)))
    return joined(*groups)


class _Evaluation(Struct, frozen=True):
    scope: Scope
    own_all: Names | None = None
    """What `__all__` holds so far, while it is being built."""
    loop_variables: Mapping[str, Names] = {}
    """The strings that each one takes."""
    loop_lists: Mapping[str, Names] = {}
    """For a loop variable that takes lists, the items of them all."""

    def names(self, node: ast.expr) -> Names:
        """The items of a list, or the keys of a table."""
        match node:
            case ast.Constant(value=None):
                return Names()
            case ast.List(elts=items) | ast.Tuple(elts=items) | ast.Set(elts=items):
                return joined(*map(self._item, items))
            case ast.Dict(values=values) if not any(isinstance(value, ast.List | ast.Set) for value in values):
                return joined(*map(self._entry, node.keys, values))
            case ast.ListComp(elt=key) | ast.SetComp(elt=key) | ast.DictComp(key=key) | ast.GeneratorExp(elt=key):
                return self._comprehension(node, key, node.generators)
            case ast.BinOp(left=left, op=ast.Add() | ast.BitOr(), right=right):
                return joined(self.names(left), self.names(right))
            case ast.Call():
                return self._call(node)
            case ast.Name(id=name) if name in self.loop_lists:
                return self.loop_lists[name]
            case ast.Name(id="__all__"):
                return self.own_all or all_names(self.scope) or UNKNOWN_NAMES
            case ast.Attribute(value=owner, attr="__all__"):
                return self._all_of(owner)
            case ast.Attribute(value=owner, attr="__members__"):
                return self._enum_members(owner)
            case ast.Name() | ast.Attribute() if dotted := dotted_name(node):
                return UNKNOWN_NAMES if dotted in self.loop_variables else self._variable(dotted)
        return self._mentions(node)

    def _item(self, node: ast.expr) -> Names:
        if isinstance(node, ast.Starred):
            return self.names(node.value)
        spelled = self._string(node)
        return self._mentions(node) if spelled == UNKNOWN_NAMES else spelled

    def _entry(self, key: ast.expr | None, value: ast.expr) -> Names:
        if key is None:
            return self.names(value)
        name = string_of(key)
        return Names({name: value}) if name else self._item(key)

    def _string(self, node: ast.expr) -> Names:
        """The values that one string may have."""
        match node:
            case ast.Constant(value=str(text)):
                return Names({text: None})
            case ast.Name(id=name) if name in self.loop_variables:
                return self.loop_variables[name]
            case ast.Attribute(value=owner, attr="__name__") if head_of(owner) not in self.loop_variables:
                return Names({last_word(owner): None}) if dotted_name(owner) else UNKNOWN_NAMES
            case ast.FormattedValue(value=inner, conversion=-1, format_spec=None):
                return self._string(inner)
            case ast.JoinedStr(values=parts):
                return concatenated(list(map(self._string, parts)))
            case ast.BinOp(left=left, op=ast.Add(), right=right):
                return concatenated([self._string(left), self._string(right)])
            case (
                ast.BinOp(left=ast.Constant(value=str(template)), op=ast.Mod(), right=value)
                | ast.Call(func=ast.Attribute(value=ast.Constant(value=str(template)), attr="format"), args=[value])
            ) if len(ends := _FORMAT_FIELD.split(template)) == 2:
                return concatenated([Names({ends[0]: None}), self._string(value), Names({ends[1]: None})])
            case ast.Call(func=ast.Attribute(value=inner, attr="lower"), args=[]):
                return respelled(self._string(inner), str.lower)
            case ast.Call(func=ast.Attribute(value=inner, attr="upper"), args=[]):
                return respelled(self._string(inner), str.upper)
            case ast.Call(
                func=ast.Attribute(value=inner, attr="replace"),
                args=[ast.Constant(value=str(old)), ast.Constant(value=str(new))],
            ) if len(new) <= len(old):  # Else a chain of them could fill the memory.
                return respelled(self._string(inner), lambda name: name.replace(old, new))
        return UNKNOWN_NAMES

    def _call(self, call: ast.Call) -> Names:
        match call:
            case ast.Call(func=ast.Attribute(value=inner, attr="keys" | "copy")):
                return self.names(inner)
            case ast.Call(func=ast.Attribute(value=ast.Constant(value=str(text)), attr="split"), args=[]):
                return Names(dict.fromkeys(text.split()))
            case ast.Call(func=ast.Name(id="dict"), args=tables, keywords=keywords):
                keyed = (self._entry(ast.Constant(each.arg) if each.arg else None, each.value) for each in keywords)
                return joined(*map(self.names, tables), *keyed)
            case ast.Call(args=[inner]) if last_word(call) in _SAME_NAMES:
                return self.names(inner)
        return self._mentions(call)

    def _comprehension(self, node: ast.expr, key: ast.expr, loops: list[ast.comprehension]) -> Names:
        inner = self
        for loop in loops:
            variables = {**inner.loop_variables, **inner._bound_by(loop)}
            inner = replace(inner, loop_variables=variables, loop_lists={**inner.loop_lists, **inner._lists_of(loop)})
        is_pair = isinstance(key, ast.Tuple) and len(key.elts) == 2
        names = inner._string(key.elts[0] if isinstance(key, ast.Tuple) and is_pair else key)
        if names.mentioned or names == UNKNOWN_NAMES:
            return self._mentions(node)
        return perhaps(names) if any(loop.ifs for loop in loops) else replace(names, complete=False)

    def _bound_by(self, loop: ast.comprehension) -> dict[str, Names]:
        bound = {node.id: UNKNOWN_NAMES for node in ast.walk(loop.target) if isinstance(node, ast.Name)}
        match loop.target, loop.iter:
            case ast.Name(id=variable), items:
                bound[variable] = self.names(items)
            case ast.Tuple(elts=[ast.Name(id=variable), _]), ast.Call(func=ast.Attribute(value=table, attr="items")):
                bound[variable] = self.names(table)
        return bound

    def _lists_of(self, loop: ast.comprehension) -> dict[str, Names]:
        match loop.target, loop.iter:
            case [
                ast.Tuple(elts=[_, ast.Name(id=variable)]),
                ast.Call(func=ast.Attribute(value=table, attr="items")),
            ] | [ast.Name(id=variable), ast.Call(func=ast.Attribute(value=table, attr="values"))]:
                return {variable: grouped_names(self.scope, table)}
        return {}

    def _all_of(self, owner: ast.expr) -> Names:
        scope = self.scope
        if isinstance(owner, ast.Call) and owner.args:
            module = scope.absolute(string_of(owner.args[0]) or "")
        else:
            dotted = dotted_name(owner) or ""
            # Importing from a submodule binds its name in the package too.
            submodule = f"{scope.module}.{dotted}"
            module = submodule if submodule in scope.package.modules else scope.package.resolve(scope, dotted).name
        lists = filter(None, map(all_names, scope.package.scopes(module, typed=scope.is_stub)))
        return next(lists, UNKNOWN_NAMES)

    def _enum_members(self, owner: ast.expr) -> Names:
        match self.scope.package.resolve(self.scope, dotted_name(owner) or ""):
            case Definition(declared=Class(order=order, served=())) if order:
                return Names(dict.fromkeys(name for name in order if not name.startswith("_")), complete=False)
        return UNKNOWN_NAMES

    def _variable(self, dotted: str) -> Names:
        found = self.scope.package.resolve(self.scope, dotted)
        if not (isinstance(found, Definition) and isinstance(variable := found.declared, Variable) and variable.value):
            return UNKNOWN_NAMES
        names = names_in(found.scope, variable.value)
        if not variable.varies:
            # A table that starts empty is filled where no statement of the module shows it.
            return UNKNOWN_NAMES if names == Names() and variable.value in ("{}", "dict()") else names
        added = joined(*(names_in(found.scope, addition) for addition in variable.additions))
        return joined(names, perhaps(added) if added.mentioned else added, Names(complete=False))

    def _mentions(self, node: ast.expr) -> Names:
        strings = set(filter(None, map(string_of, ast.walk(node))))
        for inner in ast.walk(node):
            if isinstance(inner, ast.Name) and isinstance(self.scope.file.members.get(inner.id), Variable):
                names = self._variable(inner.id)
                entries = (part for entry in names.listed.values() if entry for part in ast.walk(entry))
                strings |= {*names.listed, *names.mentioned, *filter(None, map(string_of, entries))}
        return Names(complete=False, mentioned=frozenset(strings)) if strings else UNKNOWN_NAMES
