"""Changes to the signatures of functions and methods, to type parameters, and to the types of values."""

from collections.abc import Iterator, Sequence

from semver_bot._surfaces import kinds
from semver_bot._surfaces.go import kinds as go_kinds
from semver_bot._surfaces.go.comparing.differences import Difference, GoSubject
from semver_bot._surfaces.go.reading.terms import Term, is_exported, spell, walk
from semver_bot._surfaces.go.resolving.declarations import instantiated, spell_constraint
from semver_bot._surfaces.go.resolving.exposure import Role
from semver_bot._surfaces.go.types.constraints import admits
from semver_bot._surfaces.go.types.growth import Growth
from semver_bot._surfaces.go.types.identity import Versions
from semver_bot._text import plural


def compare_type_parameters(
    versions: Versions, subject: GoSubject, old: Sequence[Term], new: Sequence[Term], use: str
) -> Iterator[Difference]:
    """`use` starts a line that mentions the subject: `_ = ` or `var _ `."""
    if len(old) != len(new):
        predicate = f"now has {plural(len(new), 'type parameter')}, not {len(old)}"
        yield subject.differs(go_kinds.TYPE_PARAMETER_COUNT_CHANGED, predicate, use + instantiated(subject.usage, old))
        return
    for position, (before, after) in enumerate(zip(old, new, strict=True)):
        if _is_same_public_constraint(versions, before.inner, after.inner):
            continue
        admission = admits(versions, before.inner, after.inner)
        if admission.answer is False:
            arguments = [admission.witness if index == position else each.key for index, each in enumerate(old)]
            example = f"{use}{subject.usage}[{', '.join(arguments)}]"
            predicate = f"no longer accepts `{admission.witness}` for `{after.key}`"
            yield subject.differs(go_kinds.CONSTRAINT_TIGHTENED, predicate, example, [after.key])
        elif admission.answer is None:
            constraint = spell_constraint(after.inner, versions.import_path)
            yield subject.differs(kinds.UNDECIDED, f"now constrains `{after.key}` by `{constraint}`", parts=[after.key])
        elif admits(versions.reversed(), after.inner, before.inner).answer is False:
            yield subject.differs(kinds.EXTENDED, f"accepts more types for `{after.key}`", parts=[after.key])


def _is_same_public_constraint(versions: Versions, old: Term, new: Term) -> bool:
    """A change to such a constraint is reported on it, and not on each of its users."""
    return old.form == "named" and not versions.old.is_hidden(old) and bool(versions.same(old, new, "parameter"))


def compare_signatures(
    versions: Versions, subject: GoSubject, old: Term, new: Term, role: Role
) -> Iterator[Difference]:
    answer = versions.same(old, new, role)
    if answer is None:
        yield subject.differs(kinds.UNDECIDED, "has a signature that may or may not be the old one")
    elif not answer:
        yield _signature_break(versions, subject, old, new)


def _signature_break(versions: Versions, subject: GoSubject, old: Term, new: Term) -> Difference:
    (old_parameters, old_results), (new_parameters, new_results) = old.parts, new.parts
    before, after = old_parameters.parts, new_parameters.parts
    old_names, new_names = _names(old_parameters), _names(new_parameters)
    call = f"{subject.usage}({', '.join(old_names)})"
    assignment = f"var _ {spell(old)} = {subject.usage}"
    if any(map(versions.old.is_hidden, walk(old))):  # No caller can have written that type.
        assignment = f"{'value = ' if len(old_results.parts) == 1 else ''}{call} // with the old types"
    if len(after) < len(before) and after and after[-1].form == "variadic" != before[-1].form:
        merged = old_names[len(after) - 1 :]
        predicate = f"now takes `{new_names[-1]}` in place of {_listed(merged)}, which changes its type"
        return subject.differs(go_kinds.SIGNATURE_CHANGED, predicate, assignment, merged)
    if len(after) < len(before):
        gone = _surplus(old_names, new_names)
        example = assignment if after and after[-1].form == "variadic" else call
        return subject.differs(kinds.PARAMETER_REMOVED, f"no longer takes {_listed(gone)}", example, gone)
    if len(after) > len(before):
        added = _surplus(new_names, old_names)
        if after[-1].form == "variadic" and versions.all_same(before, after[:-1], "parameter"):
            predicate = f"now takes {_listed(added)}, which changes its type"
            return subject.differs(go_kinds.SIGNATURE_CHANGED, predicate, assignment, added)
        example = assignment if "variadic" in {each.form for each in (*before, *after)} else call
        return subject.differs(kinds.PARAMETER_REQUIRED, f"now takes {_listed(added)}", example, added)
    home = versions.import_path
    changed = [i for i in range(len(before)) if versions.same(before[i], after[i], "parameter") is False]
    if changed:
        first = changed[0]
        predicate = f"now takes `{new_names[first]}` as {_contrast(before[first], after[first], home)}"
        return subject.differs(kinds.PARAMETER_TYPE_CHANGED, predicate, assignment, [new_names[i] for i in changed])
    predicate = f"now returns {_contrast(old_results, new_results, home)}"
    return subject.differs(kinds.RETURN_TYPE_CHANGED, predicate, assignment)


def compare_value_types(
    versions: Versions, subject: GoSubject, old: Term, new: Term, role: Role
) -> Iterator[Difference]:
    """The types of a variable or a field. An unnamed struct in them may grow, as a named one may."""
    growth = Growth(old, new)
    answer = versions.same(old, growth.new_without_it, role)
    if answer is None:
        yield subject.differs(kinds.UNDECIDED, "has a type that may or may not be the old one")
    elif not answer:
        yield type_changed(versions, subject, old, new, f"var _ *{spell(old)} = &{subject.usage}")
    elif growth.breaks_literals:
        example = f"var _ *{spell(old)} = &{subject.usage}"
        predicate = f"gains {_listed(growth.fields)}"
        yield subject.differs(go_kinds.UNKEYED_FIELD_ADDED, predicate, example, growth.fields, only_implementers=True)
    elif exported := list(filter(is_exported, growth.fields)):
        yield subject.differs(kinds.EXTENDED, f"gains {_listed(exported)}", parts=exported)


def type_changed(versions: Versions, subject: GoSubject, old: Term, new: Term, example: str) -> Difference:
    return subject.differs(kinds.TYPE_CHANGED, f"is now {_contrast(old, new, versions.import_path)}", example)


def _contrast(old: Term, new: Term, home: str) -> str:
    before, after = _quoted(old, home), _quoted(new, home)
    return f"{after}, not {before}" if before != after else f"a different {after}"


def _quoted(term: Term, home: str) -> str:
    types = [spell(part, home) for part in (term.parts if term.form == "list" else [term])]
    return f"`({', '.join(types)})`" if len(types) > 1 else f"`{types[0]}`" if types else "nothing"


def _names(parameters: Term) -> list[str]:
    names = parameters.label.split() or ["_"] * len(parameters.parts)
    return [f"arg{position}" if name == "_" else name for position, name in enumerate(names, 1)]


def _surplus(longer: list[str], shorter: list[str]) -> list[str]:
    """The parameters that only one side has: by name if that adds up, else the last ones."""
    by_name = [name for name in longer if name not in shorter]
    return by_name if len(by_name) == len(longer) - len(shorter) else longer[len(shorter) :]


def _listed(names: list[str]) -> str:
    *others, last = (f"`{name}`" for name in names)
    return f"{', '.join(others)} and {last}" if others else last
