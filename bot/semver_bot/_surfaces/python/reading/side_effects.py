"""Reads the roundabout ways in which a module binds names and fills its `__all__`."""

import ast
import re

from msgspec import Struct

from semver_bot._surfaces.python.reading.expressions import Def, head_of, source_of, statements_in

_COMPUTED_BINDING = re.compile(
    r"(?:globals|locals|vars)\(\)(?:\[|\.update|\.setdefault)|exec\("
    r"|setattr\((?:sys\.modules|\w*mod)|_?sys\.modules\[.*\] ="
)
_MAY_BIND = {"globals", "locals", "vars", "exec", "setattr", "sys.modules", "_sys.modules"}


class Effects(Struct, frozen=True):
    """What a function does to its module when it runs."""

    binds: tuple[str, ...] = ()
    binds_computed_names: bool = False
    adds_to_all: bool = False


WELL_KNOWN = {
    "public": Effects(adds_to_all=True),
    "global_enum": Effects(binds_computed_names=True),
}
"""Decorators of other packages, by their last names."""


def effects_of(function: Def) -> Effects:
    statements = list(statements_in(function.body))
    calls = [each.value for each in statements if isinstance(each, ast.Expr) and isinstance(each.value, ast.Call)]
    stores = [target for each in statements if isinstance(each, ast.Assign) for target in each.targets]
    return Effects(
        tuple(name for each in statements if isinstance(each, ast.Global) for name in each.names),
        any(map(binds_a_computed_name, (*calls, *stores))),
        any(head_of(call) == "__all__.append" for call in calls),
    )


def binds_a_computed_name(node: ast.expr) -> bool:
    """For a call, or for the target of an assignment."""
    receiver = node.func.value if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) else node
    return head_of(receiver) in _MAY_BIND and _COMPUTED_BINDING.match(f"{source_of(node)} =") is not None
