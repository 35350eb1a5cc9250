import json

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semver_bot._errors import Unreadable
from semver_bot._surfaces.contract import schema
from semver_bot._surfaces.interface import Contract
from semver_bot._surfaces.registry import kinds_of
from tests.surfaces.support import api_of, breaks, compare


def contracts(role="input"):
    return (Contract("s.json", "json-schema", role),)


def changes(old, new, role="input"):
    return compare("contract", {"s.json": json.dumps(old)}, {"s.json": json.dumps(new)}, contracts=contracts(role))


def rows(old, new, role="input"):
    return [f"{c.kind} {c.symbol.partition(':')[2]}".strip() for c in changes(old, new, role)]


def record(*required, **properties):
    return {"type": "object", "properties": properties, "required": list(required)}


TEXT, WHOLE, NULL = {"type": "string"}, {"type": "integer"}, {"type": "null"}


@pytest.mark.parametrize("kind", kinds_of("contract"), ids=lambda kind: kind.id)
def test_each_kind_has_a_true_example(kind):
    role = "output" if "output" in kind.reason else "input"
    assert [c.kind for c in changes(json.loads(kind.before), json.loads(kind.after), role)] == [kind.id]


@pytest.mark.parametrize(
    ("wide", "narrow"),
    [
        ({}, TEXT),
        ({"type": "number"}, WHOLE),
        ({"anyOf": [TEXT, NULL]}, TEXT),
        (TEXT | {"nullable": True}, TEXT),
        (TEXT, {"enum": ["a"]}),
        (WHOLE, WHOLE | {"minimum": 1}),
        ({"maximum": 9}, {"exclusiveMaximum": 9}),
        ({"maxLength": 9}, {"allOf": [{"maxLength": 9}, {"maxLength": 3}]}),
        (TEXT, TEXT | {"pattern": "^a"}),
        ({"multipleOf": 2}, {"multipleOf": 4}),
        ({}, {"uniqueItems": True}),
        ({"type": "array"}, {"type": "array", "items": TEXT}),
        ({"additionalProperties": {}}, {"additionalProperties": TEXT}),
    ],
)
def test_writers_and_readers_break_in_opposite_directions(wide, narrow):
    wide, narrow = record(a=wide), record(a=narrow)
    assert rows(wide, narrow) == ["schema-narrowed a"]
    assert rows(narrow, wide) == ["extended a"]
    assert rows(narrow, wide, "output") == ["schema-widened a"]
    assert rows(wide, narrow, "output") == ["value-changed a"]


def variants(*required):
    return {"oneOf": [record("t", *required, t={"const": "x"}, a=TEXT), record("t", t={"const": "y"})]}


@pytest.mark.parametrize(
    ("old", "new", "written", "read"),
    [
        (record("a", a=record(b=TEXT)), record(), ["removed a"], ["removed a"]),
        (record(a=TEXT), record(a=False), ["removed a"], ["removed a"]),
        (record(), record(a=TEXT), ["added a"], ["added a"]),
        (record(), record("a", a=TEXT), ["property-required a"], ["added a"]),
        (record(a=TEXT), record("a", a=TEXT), ["property-required a"], ["extended a"]),
        (record("a", a=TEXT), record(a=TEXT), ["extended a"], ["property-optional a"]),
        (variants(), variants("a"), ["property-required a"], ["extended a"]),
        (record(a=record(b=TEXT)), record(a=TEXT), ["schema-narrowed a"], ["schema-widened a"]),
        ({"items": record(a=TEXT)}, {"items": record()}, ["removed *.a"], ["removed *.a"]),
        ({"enum": [1]}, {"enum": [1, 2]}, ["extended"], ["extended"]),
        ({"enum": [1, 2]}, {"const": 1}, ["schema-narrowed"], ["value-changed"]),
        ({}, {"additionalProperties": False}, ["schema-narrowed"], ["value-changed"]),
        ({"additionalProperties": False}, {}, ["extended"], ["extended"]),
        (record(a={"default": 1}), record(a={"default": 2}), ["default-changed a"], []),
        (record(a={"default": {"b": {"c": 1}}}), record(a={"default": {"b": {"c": 1, "d": 2}, "e": 3}}), [], []),
        (record(a={"default": {"b": 1}}), record(a={"default": {"b": True, "c": 1}}), ["default-changed a"], []),
        (record(a={"default": {"b": 1, "c": 2}}), record(a={"default": {"b": 1}}), ["default-changed a"], []),
        (record(a={"default": [1]}), record(a={"default": [1, 2]}), ["default-changed a"], []),
        (record(a={"default": 1}), record(a={}), ["undecided a"], []),
        (record(a=TEXT), record(a=TEXT | {"deprecated": True}), ["deprecated a"], ["deprecated a"]),
        ({"$defs": {"A": TEXT, "B": TEXT}}, {"$defs": {"A": TEXT}}, ["removed B"], ["removed B"]),
    ],
)
def test_properties(old, new, written, read):
    assert (rows(old, new), rows(old, new, "output")) == (written, read)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"type": ["string", "null"], "title": "A"}, {"oneOf": [NULL, TEXT], "description": "B"}),
        ({"enum": ["a", 1.0]}, {"anyOf": [{"const": 1}, TEXT | {"const": "a", "minLength": 1}]}),
        ({"type": "boolean"}, {"enum": [True, False]}),
        (WHOLE | {"minimum": 1}, WHOLE | {"minimum": 0, "exclusiveMinimum": True}),
        (TEXT, TEXT | {"minLength": 0, "maximum": 3, "required": True, "properties": 7}),
        ({"properties": {"a": TEXT}}, record(a=TEXT)),
        (record("a", a=TEXT, b=TEXT), {"allOf": [record("a", a=TEXT), record(b=TEXT)]}),
        (record(a=TEXT), record(a={"$ref": "#/$defs/a~1b%20/0"}) | {"$defs": {"a/b ": [TEXT]}}),
        (record(a=TEXT), record(a={"$ref": "#it"}) | {"$defs": {"x": TEXT | {"$anchor": "it"}}}),
        (record(a=TEXT), record(a={"$ref": "urn:it"}) | {"$defs": {"x": TEXT | {"$id": "urn:it"}}}),
        ({"items": [TEXT]}, {"prefixItems": [TEXT]}),
        (True, {"$ref": "#"}),
    ],
)
def test_respelling_changes_nothing(old, new):
    assert rows(old, new) == rows(new, old) == []


@pytest.mark.parametrize(
    "new",
    [
        {"$ref": "urn:elsewhere"},
        {"$ref": "#/missing/too"},
        {"pattern": "b"},
        {"pattern": "a", "format": "uri"},
        {"pattern": "a", "not": {"const": "aa"}},
        {"pattern": "a", "patternProperties": {"^x": TEXT}},
        {"allOf": [{"anyOf": [{"minimum": n}, {"maximum": n}]} for n in range(30)]},
        {"$ref": "#/$defs/0"},
    ],
)
def test_what_cannot_be_compared_is_a_notice(new):
    chain = {"$defs": {str(n): {"$ref": f"#/$defs/{n + 1}"} for n in range(500)}}
    assert rows(record(a={"pattern": "a"}), record(a=new) | chain) == ["undecided a"]


def linked(**properties):
    node = {"$ref": "#/$defs/node"}
    return record(head=node, tail=node) | {"$defs": {"node": record(next=node, **properties)}}


def test_a_shared_recursive_definition_is_one_row():
    [change] = changes(linked(size=WHOLE), linked())
    assert (change.paths, change.example) == (("s.json:head.size", "s.json:tail.size"), '{"head": {"size": ...}}')


def test_a_schema_changes_with_the_file_that_it_refers_to():
    files = {"s.json": '{"properties": {"a": {"$ref": "parts/a.yml#/a"}}}'}
    old, new = (files | {"parts/a.yml": f"a: {{type: {name}}}"} for name in ("number", "integer"))
    assert breaks(compare("contract", old, new, contracts=contracts())) == [("s.json:a", "schema-narrowed")]


@pytest.mark.parametrize(
    ("container", "example"),
    [
        (lambda inner: {"type": "array", "items": inner}, '{"a": ["y"]}'),
        (lambda inner: {"additionalProperties": inner}, '{"a": {"*": "y"}}'),
    ],
    ids=["list", "map"],
)
def test_a_change_to_unnamed_values_is_reported_on_their_container(container, example):
    [change] = changes(record(a=container({"enum": ["x", "y"]})), record(a=container({"enum": ["x"]})))
    assert (change.symbol, change.example) == ("s.json:a", example)
    assert change.message == 'A value inside `a` in `s.json` can no longer be `"y"`.'


def test_a_new_file_only_adds_and_a_deleted_one_removes():
    files = {"s.json": json.dumps(record("a", a=TEXT))}
    assert [c.kind for c in compare("contract", {}, files, contracts=contracts())] == ["added"]
    assert [c.kind for c in compare("contract", files, {}, contracts=contracts())] == ["removed"]


def test_symbols_carry_the_marks_of_their_parents():
    old = {"items": record("b", b=WHOLE | {"default": 1}), "deprecated": True, "description": "Use c instead."}
    api = api_of("contract", {"s.json": json.dumps(record(a=old, c={"enum": ["x", None]}))}, contracts=contracts())
    assert {s.name: (s.signature, s.markable) for s in api.symbols()} == {
        "s.json:a": ("a?: any", True),
        "s.json:a.*.b": ("b: integer = 1", True),
        "s.json:c": ('c?: null | "x"', False),
    }
    assert api.find("s.json:a.*.b").deprecation.message == "Use c instead."
    assert api.find("s.json:a.b") is None


def test_a_schema_that_unfolds_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(schema, "_MAX_PLACES", 1)
    with pytest.raises(Unreadable, match="unfolds beyond the limit"):
        changes(linked(), linked(a=TEXT))


LEAVES = st.sampled_from(
    [
        {},
        TEXT,
        WHOLE,
        {"type": ["number", "null"]},
        {"enum": ["a", 1]},
        {"const": "a"},
        {"minimum": 2},
        {"maxLength": 1},
    ]
)
SCHEMAS = st.builds(
    lambda required, a, b: record(*required, a=a, b={"items": b}), st.sets(st.sampled_from("ab")), LEAVES, LEAVES
)
VALUES = ["a", "long", 1, 3, 2.5, None, True]
DOCUMENTS = [{}, *({"a": v} for v in VALUES), *({"b": [v]} for v in VALUES), {"b": []}]
DOCUMENTS += [{"a": v, "b": []} for v in VALUES] + [{"a": a, "b": [v]} for a in ("a", 3) for v in VALUES]


@settings(derandomize=True, max_examples=80, deadline=None)
@given(SCHEMAS, SCHEMAS)
def test_an_input_breaks_exactly_when_a_validator_refuses_an_old_document(old, new):
    was, now = jsonschema.Draft202012Validator(old), jsonschema.Draft202012Validator(new)
    assert bool(breaks(changes(old, new))) == any(was.is_valid(d) and not now.is_valid(d) for d in DOCUMENTS)
