"""The hidden types that a package's public names lead to."""

from collections.abc import Iterator
from typing import Literal

from semver_bot._surfaces.go.reading.terms import Term, is_exported
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.constants import operand_of
from semver_bot._surfaces.go.resolving.members import members_of

Role = Literal["result", "parameter", "both"]
"""Whether callers get values of a type, give them, or both.

A callback's parameter is only ever given: no caller can write a function that names a hidden type.
"""


def exposed_types(build: Build, import_path: str) -> dict[str, bool]:
    """The keys of those types, each with whether callers can get hold of a value."""
    return build.remember(("exposed", import_path), lambda: _search(build, import_path), {})


def _search(build: Build, import_path: str) -> dict[str, bool]:
    pending: list[tuple[Term, bool]] = []
    for name in build.package(import_path).exported:
        if site := build.public(f"{import_path}.{name}"):
            if site.declaration.sort in {"type", "alias"}:
                type_ = build.named(site.key)
                pending += ((part, True) for part in (type_, *_contents(build, type_)))
            else:
                pending.append((operand_of(build, site).type, True))
    exposed: dict[str, bool] = {}
    while pending:
        term, obtainable = pending.pop()
        if term.form == "func":
            pending += [(term.parts[0], False), (term.parts[1], obtainable)]
        elif term.form not in {"field", "method"} or is_exported(term.key):
            pending += ((part, obtainable) for part in term.parts)
        if build.is_hidden(term) and exposed.get(term.key) not in {True, obtainable}:
            exposed[term.key] = obtainable
            pending += ((part, obtainable) for part in _contents(build, build.named(term.key)))
    return exposed


def _contents(build: Build, type_: Term) -> Iterator[Term]:
    yield from (member.type for member in members_of(build, type_).by_name.values() if member.is_public)
    if (underlying := build.underlying(type_)).form not in {"struct", "interface"}:
        yield underlying
