"""Compares two definitions, and for classes goes on to their constructors and members.

A class answers for its own members and for those of its private ancestors. What it inherits from a public class is
reported on that class.
"""

from collections.abc import Hashable, Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._model import last_name
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python.comparing.callables import compare_callables, refusals_among
from semver_bot._surfaces.python.comparing.classes import compare_classes, lost_ancestors
from semver_bot._surfaces.python.comparing.definitions import compare_marks, compare_values, with_both
from semver_bot._surfaces.python.comparing.subject import PythonSubject
from semver_bot._surfaces.python.display import arguments_for, declare, declare_forms
from semver_bot._surfaces.python.reading.records import Function
from semver_bot._surfaces.python.resolving.classes import (
    Base,
    ancestry,
    bases_of,
    body_of,
    declaration_of,
    find_member,
    inherits,
    is_enum,
    is_marker,
    is_protocol,
    is_public_member,
    member_names,
    own_ancestry,
    private_part,
    short_name,
    stored_member,
)
from semver_bot._surfaces.python.resolving.decorators import (
    is_abstract,
    is_property,
    may_be_given_member,
    needs_instance,
)
from semver_bot._surfaces.python.resolving.exports import nearby_paths
from semver_bot._surfaces.python.resolving.fields import generator_of, is_only_returned
from semver_bot._surfaces.python.resolving.forms import constructor_of, forms_of, standard_form
from semver_bot._surfaces.python.resolving.targets import (
    UNKNOWN,
    Definition,
    External,
    Target,
    is_class,
    is_withdrawn,
)
from semver_bot._surfaces.subject import unproved

Caused = tuple[Hashable, Finding]
"""A change, and the definitions that cause it. Classes that share a private ancestor share its findings."""

_CONSTRUCTORS = {"__init__", "__new__"}


def compare(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Caused]:
    subject, cause = with_both(subject, old, new), (old, new)
    if is_withdrawn(new, subject.title.rpartition(".")[2]):
        yield cause, replace(subject, after=None).found(shared.MADE_INTERNAL, "is now marked internal.", subject.usage)
        return
    yield from ((cause, change) for change in compare_marks(subject, old, new))
    if not (is_class(old) and is_class(new)):
        yield from ((cause, change) for change in compare_values(subject, old, new))
        yield from _compare_instance(subject, old, new)
    else:
        whole: list[Caused] = [(cause, change) for change in compare_classes(subject, old, new)]
        names = _names_to_compare(old, new)
        members = [
            finding for name in sorted(names - _CONSTRUCTORS) for finding in _compare_member(subject, old, new, name)
        ]
        constructor = _compare_constructors(subject, old, new) if names & _CONSTRUCTORS else []
        yield from _without_echoes(members, whole + constructor, is_generated=generator_of(old) is not None)


def _compare_instance(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Caused]:
    """A module's instance of a private class, such as a `logger`, answers for the methods that the class had."""
    before, after = (each.scope.package.class_of_instance(each) for each in (old, new))
    if subject.owner or before is None or after is None or nearby_paths(before):
        return
    members = (member for cls in private_part(before).inside for member in body_of(cls).members.items())
    methods = {name for name, declared in members if isinstance(declared, Function) and not name.startswith("_")}
    for name in sorted(methods):
        for cause, change in _compare_member(subject, before, after, name):
            if change.impact != "addition" and not change.only_implementers:
                yield cause, change


def _without_echoes(members: list[Caused], others: list[Caused], is_generated: bool) -> Iterator[Caused]:
    """A field is an attribute and a parameter at once, but a change to it is one cause."""
    broken = {last_name(change.symbol) for _, change in members if change.impact == "breaking"}
    added = {last_name(change.symbol) for _, change in members if change.impact == "addition"}
    required = {part for _, change in others if change.impact == "breaking" for part in change.parts} - broken
    for cause, change in others:
        echoes = added if change.impact == "addition" else broken if is_generated else set()
        if not (change.parts and echoes.issuperset(change.parts)):
            yield cause, change
    for cause, change in members:
        if not (change.impact == "addition" and last_name(change.symbol) in required):
            yield cause, change


def _names_to_compare(old: Definition, new: Definition) -> set[str]:
    before, after = private_part(old), private_part(new)
    kept = {short_name(base) for base in before.above if any(_answers_for_itself(base, each) for each in after.above)}
    swapped = [base for base in before.above + after.above if short_name(base) not in kept and not is_marker(base)]
    inherited = [ancestor for base in swapped if isinstance(base, Definition) for ancestor in own_ancestry(base)]
    names = {name for cls in before.inside + after.inside + inherited for name in member_names(cls)}
    has_own_constructor = swapped or any(map(generator_of, before.inside + after.inside))
    return names | _CONSTRUCTORS if has_own_constructor else names


def _answers_for_itself(old: Base, new: Base) -> bool:
    """Whether two ancestors are one class, which is compared under a public name of its own or is not ours."""
    if short_name(old) != short_name(new):
        return False
    if not (isinstance(old, Definition) and isinstance(new, Definition)) or old.scope.module == new.scope.module:
        return True
    modules = (path.removesuffix(f".{old.name}") for path in nearby_paths(old))
    return any(new.scope.package.attribute(module, old.name) == new for module in modules)


def _compare_constructors(subject: PythonSubject, old: Definition, new: Definition) -> list[Caused]:
    before, after = constructor_of(old), constructor_of(new)
    if not before or not after or is_enum(new) or is_protocol(new) or before[0].home.declared.marks.internal:
        return []
    constructor = replace(
        subject.member("__init__"),
        title=subject.title,
        usage=subject.paths[0],
        at=after[0].home.location,
        before=declare_forms(subject.title, before),
        after=declare_forms(subject.title, after),
    )
    changes = compare_callables(constructor, before, after)
    if inherits(new, "TypedDict") and is_only_returned(new):
        changes = (unproved(change, "The library only returns this dictionary.") for change in changes)
    cause = (before[0].home, after[0].home)
    return [(cause, replace(change, only_implementers=change.impact == "breaking")) for change in changes]


def _compare_member(outer: PythonSubject, old_class: Definition, new_class: Definition, name: str) -> Iterator[Caused]:
    old, new = find_member(old_class, name), find_member(new_class, name)
    declared = declaration_of(old_class, name) or declaration_of(new_class, name)
    # A store shows only a name, so such a member can come or go, but not change.
    if new in (None, UNKNOWN) and (stored := stored_member(old_class, name)):
        old = declared = stored
    elif old is None and (stored := stored_member(new_class, name)):
        new = declared = stored
    if _is_answered_for_above(old_class, new_class, old, new):
        return
    subject = _member_subject(outer, old_class, name)
    if isinstance(new, Definition) and _must_now_be_supplied(old_class, new_class, old, new):
        yield (None, new), _requirement(subject, new_class, old, new)
    elif not (declared and is_public_member(declared)):
        return
    elif not isinstance(old, Definition):
        if isinstance(new, Definition) and old is None and new.parent in private_part(new_class).inside:
            subject = replace(subject, at=new.location, after=declare(subject.title, new))
            yield (None, new), subject.found(shared.ADDED, "is new.")
    elif isinstance(new, Definition):
        if is_protocol(old_class) and is_protocol(new_class):
            subject = replace(subject, implemented_as="protocol")
        elif _is_left_to_subclasses(old) and _is_left_to_subclasses(new):
            subject = replace(subject, implemented_as="abstract")
        moved = new.scope.package.through_alias(new) if is_class(old) else new
        yield from compare(subject, old, moved if isinstance(moved, Definition) else new)
    elif new in (None, UNKNOWN) and old.parent not in lost_ancestors(old_class, new_class):
        yield (old, None), _removal(subject, old, old_class, new_class)
    elif isinstance(new, External) and old.parent in private_part(old_class).inside:
        yield from (((old, None), change) for change in _compare_with_standard(subject, old, new_class, new))


def _is_left_to_subclasses(method: Definition) -> bool:
    """A method that only raises is so too, unless it withdraws one that an ancestor implements."""
    if is_abstract(method):
        return True
    if not (_only_raises(method) and method.parent):
        return False
    inherited = (find_member(base, method.name) for base in bases_of(method.parent) if isinstance(base, Definition))
    return all(_only_raises(each) or is_abstract(each) for each in inherited if isinstance(each, Definition))


def _only_raises(method: Definition) -> bool:
    return isinstance(method.declared, Function) and method.declared.only_raises and method.name != "__init__"


def _compare_with_standard(
    subject: PythonSubject, old: Definition, new_class: Definition, new: External
) -> list[Finding]:
    """For an override that is gone, so that a base from the standard library takes its calls."""
    form = standard_form(new_class, new)
    if form is None or not isinstance(old.declared, Function) or is_property(old):
        return []
    before, after = declare(subject.title, old), declare_forms(subject.title, [form])
    subject = replace(subject, at=new_class.location, before=before, after=after)
    return refusals_among(compare_callables(subject, forms_of(old, as_method=True), [form]))


def _is_answered_for_above(
    old_class: Definition, new_class: Definition, old: Target | None, new: Target | None
) -> bool:
    """Whether the same public ancestor supplies the member on both sides."""
    match old, new:
        case Definition(parent=Definition() as before), Definition(parent=Definition() as after):
            is_own = before in private_part(old_class).inside or after in private_part(new_class).inside
            return not is_own and _answers_for_itself(before, after) and before in ancestry(old_class)
    return False


def _member_subject(outer: PythonSubject, old_class: Definition, name: str) -> PythonSubject:
    member = find_member(old_class, name)
    is_unbound = isinstance(member, Definition) and isinstance(member.declared, Function) and not needs_instance(member)
    is_constant = name.isupper() and isinstance(member, Definition) and not is_property(member)
    subject = outer.member(name, on_class=is_class(member) or is_unbound or is_constant or is_enum(old_class))
    if inherits(old_class, "TypedDict"):
        return replace(subject, usage=f"{subject.usage.rpartition('.')[0]}[{name!r}]")
    return subject


def _must_now_be_supplied(old_class: Definition, new_class: Definition, old: Target | None, new: Definition) -> bool:
    if is_protocol(old_class) and is_protocol(new_class):
        return old is None and (is_public_member(new) or not new.name.startswith("__"))
    return is_abstract(new) and (old is None or (isinstance(old, Definition) and not is_abstract(old)))


def _requirement(subject: PythonSubject, cls: Definition, old: Target | None, new: Definition) -> Finding:
    path, _, name = subject.paths[0].rpartition(".")
    use = f"implementation: {path} = mine" if is_protocol(cls) else f"type('Mine', ({path},), methods)()"
    before = declare(subject.title, old) if old else None
    subject = replace(subject, at=new.location, before=before, after=declare(subject.title, new))
    return subject.found(
        shared.MEMBER_REQUIRED, "now has to be implemented.", f"{use}  # with no {name}", only_implementers=True
    )


def _removal(subject: PythonSubject, old: Definition, old_class: Definition, new_class: Definition) -> Finding:
    is_method = isinstance(old.declared, Function) and not is_property(old)
    example = f"{subject.usage}({arguments_for(forms_of(old, True)[0])})" if is_method else subject.usage
    subject = replace(subject, at=old.location, before=declare(subject.title, old))
    change = subject.found(shared.REMOVED, "was removed.", example)
    name = last_name(subject.title)
    is_for_instances = not is_method and not is_class(old) and not name.isupper()
    is_dynamic = is_for_instances and any(body_of(cls).sets_unread_attributes for cls in own_ancestry(new_class))
    is_newly_built = not generator_of(new_class) and may_be_given_member(new_class, old_class, name)
    if is_dynamic or is_newly_built or find_member(new_class, name) == UNKNOWN:
        return unproved(change, "It may still come from a base class or be set dynamically.")
    return change
