"""The types that a constraint lists."""

from msgspec import Struct

from semver_bot._surfaces.go.reading.terms import Term
from semver_bot._surfaces.go.resolving.build import Build


class TypeSet(Struct, frozen=True):
    """What a constraint asks, methods aside."""

    terms: tuple[Term, ...] | None = None
    """The types that it lists, some under a tilde. None where it lists none, and so admits all."""
    comparable: bool = False


def type_set(build: Build, constraint: Term) -> TypeSet:
    return build.remember(("type set", constraint), lambda: _type_set(build, constraint), TypeSet())


def _type_set(build: Build, constraint: Term) -> TypeSet:
    underlying = build.underlying(constraint)
    if underlying.key == "comparable":
        return TypeSet(comparable=True)
    if underlying.form == "named":
        return TypeSet()  # Out of sight: `members_of` lists it as unseen.
    if underlying.form != "interface":
        return TypeSet((constraint,))
    sets = [_union(build, element) for element in underlying.parts if element.form == "union"]
    terms: tuple[Term, ...] | None = None
    for listed in (each.terms for each in sets if each.terms is not None):
        terms = listed if terms is None else _intersection(build, terms, listed)
    return TypeSet(terms, any(each.comparable for each in sets))


def _union(build: Build, union: Term) -> TypeSet:
    if len(union.parts) == 1:
        return type_set(build, union.inner)
    lists = [(part,) if is_unseen(build, part) else type_set(build, part).terms for part in union.parts]
    return TypeSet(None if None in lists else tuple(dict.fromkeys(term for terms in lists for term in terms or ())))


def is_unseen(build: Build, term: Term) -> bool:
    return build.underlying(term).form == "named"


def _intersection(build: Build, left: tuple[Term, ...], right: tuple[Term, ...]) -> tuple[Term, ...]:
    def is_within(term: Term, others: tuple[Term, ...]) -> bool:
        return term in others or Term("tilde", parts=(build.underlying(term),)) in others

    shared = [term for term in left if is_within(term, right)] + [term for term in right if is_within(term, left)]
    return tuple(dict.fromkeys(shared))
