"""What a base that is not declared in the tree can supply. A standard type's members are known, by their names."""

import json
from functools import cache
from pathlib import Path

from semver_bot._surfaces.typescript.model import (
    STRING,
    Array,
    Constant,
    Keyword,
    Reference,
    Shape,
    Tuple,
    Type,
    options_of,
)
from semver_bot._surfaces.typescript.resolving.references import global_name, outside_of
from semver_bot._surfaces.typescript.standard import MEMBERS, OBJECT_MEMBERS

_CLASS_THAT_IS_THE_MODULE = {"events": "EventEmitter", "stream": "Stream"}
_OF_EVERY_CONSTRUCTOR = frozenset(("new()", "prototype", "length", "name"))


def may_have(shape: Shape, name: str) -> bool:
    """Whether a member that the shape does not declare may be there all the same."""
    return name in OBJECT_MEMBERS or any(_may_supply(base, name) for base in shape.bases)


def _may_supply(base: Type, name: str) -> bool:
    match global_name(base), base:
        case "Partial" | "Required" | "Readonly", Reference(arguments=(inner,)):
            return _may_supply(inner, name)
        case "Omit", Reference(arguments=(inner, keys)):
            return name not in (_names_in(keys) or ()) and _may_supply(inner, name)
        case "Pick", Reference(arguments=(inner, keys)):
            picked = _names_in(keys)
            return (picked is None or name in picked) and _may_supply(inner, name)
    members = _members_of(base)
    return members is None or name in members


def _names_in(keys: Type) -> list[str] | None:
    """The strings of a union that is written out. None for any other type."""
    options = options_of(keys)
    names = [json.loads(one.text) for one in options if isinstance(one, Constant) and one.primitive == STRING]
    return names if len(names) == len(options) else None


def _members_of(base: Type) -> frozenset[str] | None:
    """None for a type that is not known."""
    if isinstance(base, (Array, Tuple)):
        return MEMBERS["Array"]
    if isinstance(base, (Keyword, Constant)):
        return MEMBERS.get(base.name if isinstance(base, Keyword) else base.primitive.name)
    if not isinstance(base, Reference) or (outside := outside_of(base)) is None:
        return None
    module = outside.module.removeprefix("node:")
    names = outside.names or (_CLASS_THAT_IS_THE_MODULE.get(module, ""),)
    name = ".".join((module, *names) if module else names)
    if name not in _table():
        return None
    return _listed(f"typeof:{name}") | _OF_EVERY_CONSTRUCTOR if base.is_value else _listed(name)


def _listed(name: str) -> frozenset[str]:
    if name not in _table():
        return frozenset()
    base, *own = _table()[name].split()
    return _listed(base).union(own)


@cache
def _table() -> dict[str, str]:
    """Each type's base and its own members, by its name."""
    lines = Path(__file__).with_name("standard_members.txt").read_text(encoding="utf-8").splitlines()
    rows = (line.partition(" ") for line in lines if not line.startswith("#"))
    return {name: rest for name, _, rest in rows}
