"""Finds, reads and checks a policy file."""

import re
import tomllib
from collections.abc import Collection, Iterator
from typing import Any

import msgspec
from msgspec import Struct

from semver_bot._errors import CannotJudge
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._policy.rules import RULES
from semver_bot._policy.schema import Policy
from semver_bot._surfaces.registry import all_kinds
from semver_bot._text import nearest

POLICY_PATH = ".github/semver.toml"


class InvalidPolicy(CannotJudge):
    pass


class PolicyFile(Struct, frozen=True):
    path: str
    text: str

    def table(self) -> Any:
        """What it says, with nothing else of a `pyproject.toml`. The error, if it is not valid TOML."""
        try:
            table = tomllib.loads(self.text)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            return str(error)
        return (dig(table, "tool", "semver-bot") or {}) if self.path.endswith("pyproject.toml") else table

    def parse(self) -> Policy:
        if isinstance(table := self.table(), str):
            raise InvalidPolicy(f"{self.path} is not valid TOML: {table}.")
        try:
            policy = msgspec.convert(table, Policy)
        except msgspec.ValidationError as error:
            raise InvalidPolicy(f"{self.path}: {next(_faults(table), None) or _rephrased(str(error))}") from None
        for key in policy.impact.keys() - (all_kinds().keys() if policy.impact else ()):
            raise InvalidPolicy(f"{self.path}: {_unknown(f'impact.{key}', all_kinds())}")
        for key in policy.rules.keys() - RULES.keys():
            raise InvalidPolicy(f"{self.path}: {_unknown(f'rules.{key}', RULES)}")
        return policy


def policy_file(tree: Tree) -> PolicyFile:
    """An empty file stands for the defaults."""
    if paths := [path for path in tree.files if len(path) == len(POLICY_PATH) and path.lower() == POLICY_PATH]:
        return PolicyFile(paths[-1], tree.text(paths[-1]))
    pyproject = tree.text("pyproject.toml") if "pyproject.toml" in tree.files else ""
    has_table = re.search(r"(?m)^\W*(tool\W+)?semver-bot\b", pyproject)
    return PolicyFile("pyproject.toml", pyproject) if has_table else PolicyFile(POLICY_PATH, "")


def json_schema() -> dict[str, Any]:
    (reference,), definitions = msgspec.json.schema_components([Policy])
    properties = definitions["Policy"]["properties"]
    properties["impact"]["propertyNames"] = {"enum": sorted(all_kinds())}
    properties["rules"]["propertyNames"] = {"enum": sorted(RULES)}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **reference, "$defs": definitions}


def _faults(table: object) -> Iterator[str]:
    from msgspec import inspect

    def check(value: object, shape: inspect.Type, key: str) -> Iterator[str]:
        match shape, value:
            case inspect.Metadata(), _:
                yield from check(value, shape.type, key)
            case inspect.UnionType(), _:
                yield from check(value, shape.types[0], key)
            case inspect.VarTupleType(), list():
                yield from (fault for item in value for fault in check(item, shape.item_type, key))
            case inspect.DictType(), dict():
                yield from (fault for k, item in value.items() for fault in check(item, shape.value_type, f"{key}.{k}"))
            case inspect.StructType(), dict():
                fields = {field.encode_name: field.type for field in shape.fields}
                for name, item in value.items():
                    inner = f"{key}.{name}".lstrip(".")
                    yield from check(item, fields[name], inner) if name in fields else [_unknown(inner, fields)]
            case inspect.LiteralType(), _ if value not in shape.values:
                yield f"`{key}` cannot be {value!r}. Choose from: {', '.join(map(str, shape.values))}."

    return check(table, inspect.type_info(Policy), "")


def _unknown(key: str, valid: Collection[str]) -> str:
    return f"unknown key `{key}`. Did you mean `{nearest(key.rpartition('.')[2], valid)}`?"


def _rephrased(error: str) -> str:
    cause, _, key = error.partition(" - at `$.")
    cause = cause.replace("`object`", "a table").replace("`array`", "a list").replace("`str`", "a string")
    return f"`{key.rstrip('`')}`: {cause[0].lower()}{cause[1:]}." if key else f"{cause}."
