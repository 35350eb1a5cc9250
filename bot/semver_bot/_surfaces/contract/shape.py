"""What a JSON Schema allows at one place, with `$ref`, `allOf`, `anyOf` and `oneOf` worked out."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from semver_bot._limits import MAX_NESTING
from semver_bot._model import Deprecation
from semver_bot._surfaces.contract.files import EACH
from semver_bot._surfaces.contract.references import References

Schema = dict[str, Any]
Form = tuple[Schema, ...]
"""One alternative: the schemas that a value of this form satisfies together."""

ALL_TYPES = frozenset({"array", "boolean", "integer", "null", "number", "object", "string"})
LIMITS = {
    "minimum": "integer",
    "maximum": "integer",
    "minLength": "string",
    "maxLength": "string",
    "minItems": "array",
    "maxItems": "array",
    "minProperties": "object",
    "maxProperties": "object",
}
"""The type that each bears on."""
RULES = {"pattern": "string", "format": "string", "multipleOf": "integer", "uniqueItems": "array"}

_MAX_FORMS = 1000
_OPAQUE = frozenset(
    {"not", "if", "then", "else", "contains", "propertyNames", "dependencies", "dependentRequired", "dependentSchemas"}
    | {"$dynamicRef", "$recursiveRef"}
)
_UNREAD = "$unread"
_KEYWORDS = frozenset(
    {"type", "enum", "const", "nullable", "default", "deprecated", "required", "exclusiveMinimum", "exclusiveMaximum"}
    | {"properties", "patternProperties", "additionalProperties", "unevaluatedProperties", "items", "prefixItems"}
    | {*LIMITS, *RULES, *_OPAQUE}
)
_TYPE_NAMES = {dict: "object", list: "array", str: "string", bool: "boolean", int: "integer", float: "number"}


class Shapes:
    """Gives equal places the same `Shape`, which is what ends a walk through a recursive schema."""

    def __init__(self, references: References) -> None:
        self._references = references
        self._forms: dict[int, list[Form]] = {}
        self._shapes: dict[frozenset[frozenset[int]], Shape] = {}

    def of(self, alternatives: Iterable[list[Any]]) -> "Shape":
        """The shape of the values that satisfy all the schemas of any one alternative."""
        forms = [form for schemas in alternatives for form in _all_of(self._expand(s, 0) for s in schemas)]
        distinct = {frozenset(map(id, form)): form for form in forms}
        return self._shapes.setdefault(frozenset(distinct), Shape(list(distinct.values()), self))

    def _expand(self, schema: Any, depth: int) -> list[Form]:
        if not isinstance(schema, dict):
            return [] if schema is False else [()]
        if depth > MAX_NESTING // 2:
            return [({_UNREAD: "a long chain of references"},)]
        if id(schema) not in self._forms:
            self._forms[id(schema)] = [()]  # A schema that includes itself adds nothing by that.
            self._forms[id(schema)] = _all_of(self._parts(schema, depth + 1))
        return self._forms[id(schema)]

    def _parts(self, schema: Schema, depth: int) -> Iterator[list[Form]]:
        if not _KEYWORDS.isdisjoint(schema):
            yield [(schema,)]
        if isinstance(schema.get("$ref"), str):
            target = self._references.target(schema)
            yield [({_UNREAD: schema["$ref"]},)] if target is None else self._expand(target, depth)
        for part in _typed(schema, "allOf", list):
            yield self._expand(part, depth)
        for keyword in ("anyOf", "oneOf"):
            if choices := _typed(schema, keyword, list):
                yield [form for choice in choices for form in self._expand(choice, depth)]


def _all_of(parts: Iterable[list[Form]]) -> list[Form]:
    forms: list[Form] = [()]
    for part in parts:
        if len(forms) * len(part) > _MAX_FORMS:
            return [({_UNREAD: "too many alternatives"},)]
        forms = [tuple({id(schema): schema for schema in form + other}.values()) for form in forms for other in part]
    return forms


class Shape:
    """Each fact holds for all of the forms that it bears on."""

    def __init__(self, forms: list[Form], shapes: Shapes) -> None:
        self._forms = forms
        self._shapes = shapes
        self._schemas = [schema for form in forms for schema in form]

    def _forms_of(self, type_name: str) -> list[Form]:
        return [form for form in self._forms if type_name in _types(form)]

    @cached_property
    def types(self) -> frozenset[str]:
        return frozenset().union(*map(_types, self._forms))

    @property
    def is_typed(self) -> bool:
        return self.types != ALL_TYPES

    def values(self, type_name: str) -> frozenset[str] | None:
        """The values of that type, as JSON, where they are listed."""
        listed = [_values(form) for form in self._forms_of(type_name)]
        if type_name == "null" or None in listed:
            return {"null": frozenset({"null"}), "boolean": frozenset({"true", "false"})}.get(type_name)
        return frozenset(text for values in listed if values for text, of in values.items() if of == type_name)

    def limit(self, keyword: str) -> tuple[float, bool]:
        """The bound, signed so that more is stricter, and whether it is exclusive."""
        return min((_limit(form, keyword) for form in self._forms_of(LIMITS[keyword])), default=(-math.inf, False))

    def rules(self, keyword: str) -> frozenset[str]:
        """The values of a keyword such as `pattern`; none if some form goes without."""
        forms = self._forms_of(RULES[keyword])
        found = [{spell(schema[keyword]) for schema in form if schema.get(keyword)} for form in forms]
        return frozenset().union(*found) if all(found) else frozenset()

    @cached_property
    def variants(self) -> dict[str, frozenset[str]]:
        """The required properties of each form of object, by the constants that tell it from the others."""
        variants: dict[str, frozenset[str]] = {}
        forms = self._forms_of("object")
        for form in forms:
            declared = (item for schema in form for item in _typed(schema, "properties", dict).items())
            tags = (f"{name}={spell(*only)}" for name, inner in declared if len(only := _listed(inner) or ()) == 1)
            tag = ", ".join(sorted(tags)) if len(forms) > 1 else ""
            required = frozenset(str(name) for schema in form for name in _typed(schema, "required", list))
            variants[tag] = variants.get(tag, required) & required
        return variants

    @cached_property
    def required(self) -> frozenset[str]:
        return frozenset.intersection(*self.variants.values()) if self.variants else frozenset()

    @property
    def is_closed(self) -> bool:
        """Whether properties that it does not list are refused."""
        keywords = ("additionalProperties", "unevaluatedProperties")
        return all(any(s.get(key) is False for s in form for key in keywords) for form in self._forms_of("object"))

    @cached_property
    def properties(self) -> dict[str, "Shape"]:
        found = self._inner("object", lambda schema: _typed(schema, "properties", dict).items())
        return {name: shape for name, shape in found.items() if shape.types}

    @cached_property
    def contents(self) -> dict[tuple[str, str], "Shape"]:
        """What it holds without a name, by the container's type and the index, pattern or `*`."""
        return {
            (container, key): shape
            for container, read in (("array", _items), ("object", _map_values))
            for key, shape in self._inner(container, read).items()
        }

    def _inner(self, container: str, read: Callable[[Schema], Iterable[tuple[str, Any]]]) -> dict[str, "Shape"]:
        alternatives: dict[str, dict[int, list[Any]]] = {}
        for index, form in enumerate(self._forms_of(container)):
            for key, inner in (item for schema in form for item in read(schema)):
                alternatives.setdefault(key, {}).setdefault(index, []).append(inner)
        return {key: self._shapes.of(schemas.values()) for key, schemas in alternatives.items()}

    def anything(self) -> "Shape":
        return self._shapes.of([[]])

    @property
    def default(self) -> str | None:
        return spell(self._defaults[0]) if self._defaults else None

    def keeps_default_of(self, old: "Shape") -> bool:
        """Whether leaving the value out still gives what it did. An object may gain keys."""
        if not old._defaults:
            return True
        return bool(self._defaults) and _holds(self._defaults[0], old._defaults[0])

    @property
    def _defaults(self) -> list[Any]:
        return [schema["default"] for schema in self._schemas if "default" in schema]

    @property
    def deprecation(self) -> Deprecation | None:
        marked = [[schema for schema in form if schema.get("deprecated") is True] for form in self._forms]
        return Deprecation(_typed(marked[0][0], "description", str)) if marked and all(marked) else None

    @property
    def unread(self) -> frozenset[str]:
        """The references that lead out of the tree, and whatever else stands for an unknown schema."""
        return frozenset(str(schema[_UNREAD]) for schema in self._schemas if _UNREAD in schema)

    @property
    def conditions(self) -> frozenset[tuple[str, str]]:
        """The keywords, such as `not` and `if`, that are compared only for equality."""
        return frozenset((key, spell(schema[key])) for schema in self._schemas for key in _OPAQUE.intersection(schema))

    def __str__(self) -> str:
        if not self.is_typed:
            return " & ".join(sorted(self.unread)) or "any"
        words = []
        for name in sorted(self.types - {"integer"} if self.values("number") is None else self.types):
            values = None if name == "boolean" else self.values(name)
            words += [name] if values is None else sorted(values)
        return " | ".join(words) or "nothing"


def spell(value: Any) -> str:
    whole = isinstance(value, float) and value.is_integer()
    return json.dumps(int(value) if whole else value, sort_keys=True, ensure_ascii=False, default=str)


def _holds(new: Any, old: Any) -> bool:
    """Whether the values are equal, with objects compared by the old one's keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and _holds(new[key], value) for key, value in old.items())
    return spell(old) == spell(new)


def _typed(schema: Schema, keyword: str, expected: type[Any]) -> Any:
    """A keyword's value; an empty one if it is missing or malformed."""
    return value if isinstance(value := schema.get(keyword), expected) else expected()


def _listed(schema: Any) -> list[Any] | None:
    if not isinstance(schema, dict):
        return None
    return [schema["const"]] if "const" in schema else _typed(schema, "enum", list) or None


def _values(form: Form) -> dict[str, str] | None:
    """The type of each listed value, by its JSON."""
    lists = [{spell(value): value for value in listed} for schema in form if (listed := _listed(schema))]
    if not lists:
        return None
    common = set(lists[0]).intersection(*lists)
    return {
        text: "integer" if text.lstrip("-").isdigit() else _TYPE_NAMES.get(type(lists[0][text]), "null")
        for text in common
    }


def _types(form: Form) -> frozenset[str]:
    """`number` stands for the fractions, so it comes with `integer`."""
    values = _values(form)
    types = ALL_TYPES if values is None else frozenset(values.values())
    for schema in form:
        if declared := {*map(str, _typed(schema, "type", list)), _typed(schema, "type", str)} & ALL_TYPES:
            types &= declared | ({"integer"} if "number" in declared else set())
    return types | {"null"} if any(schema.get("nullable") is True for schema in form) else types


def _limit(form: Form, keyword: str) -> tuple[float, bool]:
    sign = 1 if keyword.startswith("min") else -1
    bounds = [(0.0 if sign > 0 and keyword != "minimum" else -math.inf, False)]
    for schema in form:
        inclusive, exclusive = schema.get(keyword), schema.get(f"exclusive{keyword.title()}")
        for bound, is_exclusive in ((inclusive, exclusive is True), (exclusive, True)):
            if isinstance(bound, int | float) and not isinstance(bound, bool):
                bounds.append((sign * bound, is_exclusive))
    bound, is_exclusive = max(bounds)
    whole = is_exclusive and isinstance(bound, int) and "number" not in _types(form)
    return (bound + 1, False) if whole else (bound, is_exclusive)


def _items(schema: Schema) -> Iterator[tuple[str, Any]]:
    for index, item in enumerate(_typed(schema, "prefixItems", list) or _typed(schema, "items", list)):
        yield str(index), item
    if isinstance(schema.get("items"), dict | bool):
        yield EACH, schema["items"]


def _map_values(schema: Schema) -> Iterator[tuple[str, Any]]:
    yield from _typed(schema, "patternProperties", dict).items()
    if isinstance(schema.get("additionalProperties"), dict):
        yield EACH, schema["additionalProperties"]
