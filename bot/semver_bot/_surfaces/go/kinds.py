"""The kinds of change that only Go has. Each example is the body of one file."""

from semver_bot._surfaces.kind import Kind

UNKEYED_FIELD_ADDED = Kind(
    "unkeyed-field-added",
    "addition",
    "A struct whose fields were all exported has another. Only literals that do not name their fields stop compiling.",
    "type Point struct{ X, Y int }",
    "type Point struct{ X, Y, Z int }",
)
SIGNATURE_CHANGED = Kind(
    "signature-changed",
    "breaking",
    "Calls still compile, but the function no longer fits a variable, a parameter or an interface of its old type.",
    "func Dial(host string) {}",
    "func Dial(host string, options ...int) {}",
)
RECEIVER_CHANGED = Kind(
    "receiver-changed",
    "breaking",
    "Only the pointer type has the method now, so values no longer satisfy the interfaces that ask for it.",
    "type Tag struct{}\nfunc (Tag) Print() {}",
    "type Tag struct{}\nfunc (*Tag) Print() {}",
)
COMPARABILITY_LOST = Kind(
    "comparability-lost",
    "breaking",
    "Values of the type can no longer be compared with `==`, or be the keys of a map.",
    "type Key struct{ name string }",
    "type Key struct{ names []string }",
)
FIELD_PROMOTED = Kind(
    "field-promoted",
    "breaking",
    "A field moved into an embedded struct. Selectors still reach it, but a struct literal cannot name it.",
    "type User struct{ ID int; name string }",
    "type User struct{ record; name string }\ntype record struct{ ID int }",
)
CONSTRAINT_TIGHTENED = Kind(
    "constraint-tightened",
    "breaking",
    "A type argument that was allowed no longer is.",
    "func First[T any](items []T) {}",
    "func First[T comparable](items []T) {}",
)
TYPE_PARAMETER_COUNT_CHANGED = Kind(
    "type-parameter-count-changed",
    "breaking",
    "Code that instantiates it gives the wrong number of type arguments.",
    "type Cache[V any] struct{}",
    "type Cache[K comparable, V any] struct{}",
)
PACKAGE_RENAMED = Kind(
    "package-renamed",
    "breaking",
    "The package's name or its module's path changed, so that callers' imports no longer serve.",
    "package codec\nfunc Encode() {}",
    "package codecs\nfunc Encode() {}",
)
