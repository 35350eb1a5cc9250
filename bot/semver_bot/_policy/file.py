"""Finds, reads and checks a policy file."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct

from semver_bot._errors import CannotJudge
from semver_bot._git.tree import Tree, toml_tables
from semver_bot._languages.manifests import dig
from semver_bot._patterns import lazy_pattern
from semver_bot._policy.schema import Policy
from semver_bot._surfaces.registry import all_kinds
from semver_bot._text import decode, nearest

POLICY_PATH = ".github/semver.toml"

_OUR_TABLE = lazy_pattern(r"(?m)^\W*tool\W+semver-bot\b")


class InvalidPolicy(CannotJudge):
    pass


class PolicyFile(Struct, frozen=True):
    path: str
    text: str
    is_secret: bool = False
    """Not everyone who reads the verdict may read this file, so no message quotes it."""

    def table(self) -> dict[str, Any]:
        """What it says, with nothing else of a `pyproject.toml`. It is shared, so leave it as it is."""
        try:
            table = toml_tables(self.text) if self.text else {}
        except (ValueError, RecursionError) as error:
            raise self._invalid(f" is not valid TOML: {error}.") from None
        return (dig(table, "tool", "semver-bot") or {}) if self.path.endswith("pyproject.toml") else table

    def says_the_same_as(self, other: "PolicyFile") -> bool:
        try:
            return self.text == other.text or self.table() == other.table()
        except InvalidPolicy:
            return False

    def parse(self) -> Policy:
        table = self.table()
        try:
            policy = msgspec.convert(table, Policy)
        except msgspec.ValidationError as error:
            raise self._invalid(f": {next(_faults(table), None) or _rephrased(str(error))}") from None
        # Listing the kinds or the rules loads their modules, which most policies never call for.
        for key in policy.impact:
            if key not in all_kinds():
                raise self._invalid(f": {_unknown(f'impact.{key}', all_kinds())}")
        for key in policy.rules:
            if key not in _rule_ids():
                raise self._invalid(f": {_unknown(f'rules.{key}', _rule_ids())}")
        return self.with_distinct_labels(policy)

    def with_distinct_labels(self, policy: Policy) -> Policy:
        """The App sets the bump labels. If a rule read one, the App would approve what it judges."""
        read_by_rules = {name.casefold() for name in (policy.label, policy.changelog.skip_label, policy.security.label)}
        for bump, name in policy.bump_labels.by_bump().items():
            if name.casefold() in read_by_rules:
                raise self._invalid(f": `bump-labels.{bump}` names a label that people must set. Choose another.")
        return policy

    def _invalid(self, fault: str) -> InvalidPolicy:
        if self.is_secret:
            fault = " is not a valid policy. It is private, so run `semver-bot check --owner-policy FILE` to see why."
        return InvalidPolicy(self.path + fault)


def policy_file(tree: Tree) -> PolicyFile:
    """An empty file stands for the defaults."""
    if paths := [path for path in tree.files if len(path) == len(POLICY_PATH) and path.lower() == POLICY_PATH]:
        return PolicyFile(paths[-1], tree.text(paths[-1]))
    text = tree.text("pyproject.toml") if "pyproject.toml" in tree.files else ""
    pyproject = PolicyFile("pyproject.toml", text)
    return pyproject if "semver-bot" in text and _has_our_table(pyproject) else PolicyFile(POLICY_PATH, "")


def _has_our_table(pyproject: PolicyFile) -> bool:
    try:
        return bool(pyproject.table())
    except InvalidPolicy:
        return _OUR_TABLE.search(pyproject.text) is not None


def read_policy_file(path: Path) -> PolicyFile:
    try:
        return PolicyFile(str(path), decode(path.read_bytes()))
    except OSError as error:
        raise CannotJudge(f"The policy file {path} cannot be read: {error.strerror}.") from None


def layered(owners: PolicyFile | None, own: PolicyFile) -> Policy:
    """The owner's policy gives the defaults. The repository's keys replace them one by one, and a list a list."""
    policy = own.parse()
    if owners is None:
        return policy
    owners.parse()
    defaults = owners.table()
    if owners.is_secret:
        accepted = [entry | {"reason": "see the owner's policy."} for entry in defaults.get("accepted", [])]
        defaults = defaults | {"accepted": accepted}
    return own.with_distinct_labels(msgspec.convert(_merged(defaults, own.table()), Policy))


def _merged(defaults: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = defaults | own
    for key in defaults.keys() & own.keys():
        if isinstance(own[key], dict):
            merged[key] = _merged(defaults[key], own[key])
    return merged


def json_schema() -> dict[str, Any]:
    (reference,), definitions = msgspec.json.schema_components([Policy])
    properties = definitions["Policy"]["properties"]
    properties["impact"]["propertyNames"] = {"enum": sorted(all_kinds())}
    properties["rules"]["propertyNames"] = {"enum": sorted(_rule_ids())}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **reference, "$defs": definitions}


def _rule_ids() -> Collection[str]:
    from semver_bot._policy.rules import RULES

    return RULES


def _faults(table: object) -> Iterator[str]:
    """The unknown keys and values in the table, said better than msgspec says them."""
    from msgspec import inspect

    def check(value: object, shape: inspect.Type, key: str) -> Iterator[str]:
        match shape, value:
            case inspect.Metadata(), _:
                yield from check(value, shape.type, key)
            case inspect.UnionType(), _:
                yield from check(value, shape.types[0], key)
            case inspect.VarTupleType(), list():
                for item in value:
                    yield from check(item, shape.item_type, key)
            case inspect.DictType(), dict():
                for name, item in value.items():
                    yield from check(item, shape.value_type, f"{key}.{name}")
            case inspect.StructType(), dict():
                fields = {field.encode_name: field.type for field in shape.fields}
                for name, item in value.items():
                    inner = f"{key}.{name}".lstrip(".")
                    if name in fields:
                        yield from check(item, fields[name], inner)
                    else:
                        yield _unknown(inner, fields)
            case inspect.LiteralType(), _ if value not in shape.values:
                yield f"`{key}` cannot be {value!r}. Choose from: {', '.join(map(str, shape.values))}."

    return check(table, inspect.type_info(Policy), "")


def _unknown(key: str, valid: Collection[str]) -> str:
    return f"unknown key `{key}`. Did you mean `{nearest(key.rpartition('.')[2], valid)}`?"


def _rephrased(error: str) -> str:
    cause, _, key = error.partition(" - at `$.")
    cause = cause.replace("`object`", "a table").replace("`array`", "a list").replace("`str`", "a string")
    return f"`{key.rstrip('`')}`: {cause[0].lower()}{cause[1:]}." if key else f"{cause}."
