"""Whether a new constraint admits every type argument that the old one did."""

from msgspec import Struct

from semver_bot._surfaces.go.reading.terms import Term, spell
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.members import Answer, all_of, is_comparable, members_of
from semver_bot._surfaces.go.resolving.standard import standard_type
from semver_bot._surfaces.go.resolving.type_sets import TypeSet, is_unseen, type_set
from semver_bot._surfaces.go.types.identity import Versions


class Admission(Struct, frozen=True):
    answer: Answer
    witness: str = "struct{}"
    """A type that is no longer admitted."""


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
    if before.unseen_beyond(after) and (not kept or not admission.answer or after.unseen):
        return Admission(None)
    if admission.answer is False:
        return admission
    listed = type_set(versions.old, old).terms
    if kept and after.unseen_beyond(before):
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
    if None in answers or _may_be_interface(versions.old, term):
        return None
    if any(_may_be_interface(versions.new, other) for other in listed):
        return None
    # A standard type that has no stub may still fit under a tilde.
    return None if is_unseen(versions.old, term) and any(other.form == "tilde" for other in listed) else False


def _may_be_interface(build: Build, term: Term) -> bool:
    """Whether a type that cannot be read may list other types."""
    if not is_unseen(build, term):
        return False
    known = standard_type(build.underlying(term).key)
    return known is None or known.form == "interface"


def _without_tilde(term: Term) -> Term:
    return term.inner if term.form == "tilde" else term


def _as_interface(constraint: Term) -> Term:
    return Term("interface", parts=(Term("union", parts=(constraint,)),))
