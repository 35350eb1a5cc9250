"""Go types and constant expressions, as one small immutable tree."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal

from msgspec import Struct

Form = Literal[
    "name",  # As written: `key` is `T` or `pkg.T`, and `parts` are type arguments.
    "named",  # A defined type, once resolved: `key` is `import/path.T`.
    "basic",  # A predeclared type.
    "parameter",  # A type parameter: `key` is its position.
    "pointer",
    "slice",
    "variadic",
    "array",  # Length, element.
    "map",
    "chan",  # `key` is `chan`, `<-chan` or `chan<-`.
    "func",  # A list of parameters, and one of results.
    "list",  # `label` has the parameters' names.
    "struct",
    "field",  # `key` is its name, and `label` its tag.
    "embedded",  # A field that is named after its type.
    "interface",
    "method",
    "union",  # Any other element of an interface, even a lone name.
    "tilde",
    "literal",  # `label` is `int`, `float`, `imaginary`, `rune` or `string`.
    "iota",
    "unary",
    "chain",  # An operand, then operations that apply from left to right.
    "operation",
    "call",  # Callee, arguments. A conversion too.
    "value",  # Some value of the type in `parts`.
    "select",
    "unknown",
]


class Term(Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    form: Form
    key: str = ""
    parts: "tuple[Term, ...]" = ()
    label: str = ""
    """What the source says beyond the type itself, such as `byte` for `uint8`."""

    @property
    def inner(self) -> "Term":
        """What a pointer points to, the element of a container, the type of a field."""
        return self.parts[-1]

    @property
    def package(self) -> str:
        return self.key.rpartition(".")[0]

    @property
    def name(self) -> str:
        return self.key.rpartition(".")[2]

    def with_parts(self, parts: Iterable["Term"]) -> "Term":
        return Term(self.form, self.key, tuple(parts), self.label)


UNKNOWN = Term("unknown")
ANY = Term("interface", label="any")

_PREFIXES = {"pointer": "*", "slice": "[]", "variadic": "...", "tilde": "~"}


def is_exported(name: str) -> bool:
    return name[:1].isupper()


def without_pointer(term: Term) -> Term:
    return term.inner if term.form == "pointer" else term


def parameter_names(type_: Term) -> tuple[str, ...]:
    """The names that a function's parameters have. Any other type has none."""
    names = type_.parts[0].label.split() if type_.form == "func" else []
    return tuple(name for name in names if name != "_")


def walk(*terms: Term) -> Iterator[Term]:
    """The terms and all that they hold."""
    pending = list(terms)
    while pending:
        yield (term := pending.pop())
        pending += term.parts


def walk_visible(*terms: Term) -> Iterator[Term]:
    """As `walk`, less the unexported fields that are not embedded."""
    pending = list(terms)
    while pending:
        if (term := pending.pop()).form != "field" or is_exported(term.key):
            yield term
            pending += term.parts


def substitute(term: Term, arguments: tuple[Term, ...]) -> Term:
    """The term with type arguments in place of its type parameters."""
    by_position = {str(position): argument for position, argument in enumerate(arguments)}
    return _substitute(term, by_position) if arguments else term


def _substitute(term: Term, arguments: Mapping[str, Term]) -> Term:
    if term.form == "parameter":
        return arguments.get(term.key, term)
    return term.with_parts([_substitute(part, arguments) for part in term.parts]) if term.parts else term


def unify(pattern: Term, term: Term, bound: dict[str, Term]) -> bool:
    """Whether `term` is an instance of `pattern`. `bound` receives the type arguments, by position."""
    if pattern.form == "parameter":
        bound[pattern.key] = term
        return True
    return (pattern.form, pattern.key, len(pattern.parts)) == (term.form, term.key, len(term.parts)) and all(
        unify(ours, theirs, bound) for ours, theirs in zip(pattern.parts, term.parts, strict=True)
    )


def spell(term: Term, home: str | None = None) -> str:
    """The term as Go source on one line, as the package `home` would write it."""
    parts = [] if term.form == "func" else [spell(part, home) for part in term.parts]
    match term.form:
        case "name" | "named":
            name = term.name if term.package == home else f"{term.label}.{term.name}" if term.label else term.key
            return f"{name}[{', '.join(parts)}]" if parts else name
        case "array" | "map":
            return f"{'map' if term.form == 'map' else ''}[{parts[0]}]{parts[1]}"
        case "chan" | "field" | "operation":
            return f"{term.key} {parts[0]}" + (f" `{term.label}`" if term.label else "")
        case "func":
            return "func" + spell_signature(term, home)
        case "method":
            return term.key + parts[0].removeprefix("func")
        case "struct" | "interface":
            return term.label or (f"{term.form}{{ {'; '.join(parts)} }}" if parts else f"{term.form}{{}}")
        case "union":
            return " | ".join(parts)
        case "chain":
            return f"({' '.join(parts)})"
        case "call":
            return f"{parts[0]}({', '.join(parts[1:])})"
        case "basic" | "parameter":
            return term.label or term.key
        case "unknown" | "value" | "select":
            return "?"
    return _PREFIXES.get(term.form, "" if term.form == "embedded" else term.key) + "".join(parts)


def spell_signature(function: Term, home: str | None = None) -> str:
    parameters, results = function.parts
    types = [spell(part, home) for part in parameters.parts]
    if parameters.label:
        types = [f"{name} {type_}" for name, type_ in zip(parameters.label.split(), types, strict=True)]
    returned = ", ".join(spell(part, home) for part in results.parts)
    return f"({', '.join(types)}) {f'({returned})' if len(results.parts) > 1 else returned}".rstrip()
