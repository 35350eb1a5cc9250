"""Type sets, and whether a new constraint admits every type argument that the old one did."""

from msgspec import Struct

from semver_bot._surfaces.go.build import Build
from semver_bot._surfaces.go.identity import Versions
from semver_bot._surfaces.go.members import Answer, all_of, is_comparable, members_of
from semver_bot._surfaces.go.terms import Term, spell


class TypeSet(Struct, frozen=True):
    """What a constraint asks, methods aside."""

    terms: tuple[Term, ...] | None = None
    """The types that it lists, some under a tilde. None where it lists none, and so admits all."""
    comparable: bool = False


class Admission(Struct, frozen=True):
    answer: Answer
    witness: str = "struct{}"
    """A type that is no longer admitted."""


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
    lists = [(part,) if _is_unseen(build, part) else type_set(build, part).terms for part in union.parts]
    return TypeSet(None if None in lists else tuple(dict.fromkeys(term for terms in lists for term in terms or ())))


def _is_unseen(build: Build, term: Term) -> bool:
    return build.underlying(term).form == "named"


def _intersection(build: Build, left: tuple[Term, ...], right: tuple[Term, ...]) -> tuple[Term, ...]:
    def is_within(term: Term, others: tuple[Term, ...]) -> bool:
        return term in others or Term("tilde", parts=(build.underlying(term),)) in others

    shared = [term for term in left if is_within(term, right)] + [term for term in right if is_within(term, left)]
    return tuple(dict.fromkeys(shared))


def admits(versions: Versions, old: Term, new: Term) -> Admission:
    """Whether `new` admits all that `old` did."""
    admission = admits_types(versions, type_set(versions.old, old), type_set(versions.new, new))
    before, after = members_of(versions.old, _as_interface(old)), members_of(versions.new, _as_interface(new))
    kept = all_of(
        [
            name in before.by_name and versions.same(before.by_name[name].type, method.type, "parameter")
            for name, method in after.by_name.items()
        ]
    )
    if before.unseen.keys() - after.unseen.keys() and (not kept or not admission.answer or after.unseen):
        return Admission(None)
    if admission.answer is False:
        return admission
    listed = type_set(versions.old, old).terms
    if kept and after.unseen.keys() - before.unseen.keys():
        kept = None if before.by_name or listed else False
    if kept is False and listed and all(term.form == "named" for term in listed):
        return Admission(None)  # The listed types may have had these methods all along.
    witness = spell(_without_tilde(listed[0])) if listed else "myImplementation" if before.by_name else "struct{}"
    return Admission(all_of([admission.answer, kept]), witness)


def admits_types(versions: Versions, old: TypeSet, new: TypeSet) -> Admission:
    if old.terms is None:
        if new.terms is not None:
            return Admission(False)
        return Admission(old.comparable or not new.comparable, "[]int")
    answers: list[Answer] = []
    for term in old.terms:
        answers.append(_is_listed(versions, term, new.terms))
        if new.comparable and not old.comparable:
            answers.append(is_comparable(versions.old, _without_tilde(term)))
        if False in answers:
            exact = _without_tilde(term)
            lost_tilde = exact is not term and _is_listed(versions, exact, new.terms)
            return Admission(False, f"My{exact.key.title() or 'Type'}" if lost_tilde else spell(exact))
    return Admission(all_of(answers))


def _is_listed(versions: Versions, term: Term, listed: tuple[Term, ...] | None) -> Answer:
    if listed is None:
        return True
    underlying = versions.old.underlying(_without_tilde(term))
    answers = [
        versions.same(underlying, other.inner, "parameter")
        if other.form == "tilde"
        else versions.same(term, other, "parameter")
        for other in listed
    ]
    if any(answers):
        return True
    unseen = _is_unseen(versions.old, term) or any(_is_unseen(versions.new, other) for other in listed)
    return None if unseen or None in answers else False


def _without_tilde(term: Term) -> Term:
    return term.inner if term.form == "tilde" else term


def _as_interface(constraint: Term) -> Term:
    return Term("interface", parts=(Term("union", parts=(constraint,)),))
