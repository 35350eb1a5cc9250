"""The kinds of change to a JSON Schema. Their examples are schemas that users write to, unless they say otherwise."""

from semver_bot._surfaces.kind import Kind

PROPERTY_REQUIRED = Kind(
    "property-required",
    "breaking",
    "Documents that leave the property out are no longer valid.",
    '{"properties": {"port": {}}}',
    '{"properties": {"port": {}}, "required": ["port"]}',
)
SCHEMA_NARROWED = Kind(
    "schema-narrowed",
    "breaking",
    "A value that users could write is now refused.",
    '{"properties": {"port": {"type": ["integer", "string"]}}}',
    '{"properties": {"port": {"type": "integer"}}}',
)
PROPERTY_OPTIONAL = Kind(
    "property-optional",
    "breaking",
    'With `role = "output"`: a property that readers count on may now be missing.',
    '{"properties": {"id": {}}, "required": ["id"]}',
    '{"properties": {"id": {}}}',
)
SCHEMA_WIDENED = Kind(
    "schema-widened",
    "breaking",
    'With `role = "output"`: readers may now meet a value that they were promised never to see.',
    '{"properties": {"id": {"type": "integer"}}}',
    '{"properties": {"id": {"type": ["integer", "null"]}}}',
)
