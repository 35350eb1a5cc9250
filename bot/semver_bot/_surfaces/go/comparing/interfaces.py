"""Changes that concern those who implement an interface, or use it as a constraint."""

from collections.abc import Iterator

from semver_bot._surfaces import kinds
from semver_bot._surfaces.go import kinds as go_kinds
from semver_bot._surfaces.go.comparing.differences import Difference, GoSubject, declared
from semver_bot._surfaces.go.comparing.members import TypePair, new_members
from semver_bot._surfaces.go.reading.terms import Term, is_exported, spell
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.declarations import declare
from semver_bot._surfaces.go.resolving.members import Members, members_of
from semver_bot._surfaces.go.resolving.type_sets import type_set
from semver_bot._surfaces.go.types.constraints import admits_types

_Holders = dict[str, list[Term]]


def compare_interfaces(pair: TypePair) -> Iterator[Difference]:
    before, after = pair.before, pair.after
    required: set[str] = set()
    if pair.role != "result":
        yield from _compare_type_sets(pair)
        required = _newly_required(pair)
        yield from _demands(pair, required)
        yield from lost_implementations(pair, required)
    for member in new_members(pair):
        if member.name not in required and pair.role != "parameter":
            yield pair.member(None, member).differs(kinds.ADDED, "is new")
    for key, (type_, _) in after.unseen.items():
        if key not in before.unseen:
            yield _embeds_unseen(pair, type_)


def _compare_type_sets(pair: TypePair) -> Iterator[Difference]:
    versions, subject = pair.versions, pair.subject
    before, after = type_set(versions.old, pair.old), type_set(versions.new, pair.new)
    admission = admits_types(versions, before, after)
    if admission.answer is False and pair.before.unseen.keys() <= pair.after.unseen.keys():
        example = f"func use[T {subject.usage}]() {{ use[{admission.witness}]() }}"
        if before.terms is None and not before.comparable:
            example = f"var _ {subject.usage}"
        yield subject.differs(go_kinds.CONSTRAINT_TIGHTENED, f"no longer admits `{admission.witness}`", example)
    elif not admission.answer or not admits_types(versions.reversed(), after, before).answer:
        # Callers' own generic code may use an operator that the new types lack.
        yield subject.differs(kinds.UNDECIDED, "admits other types than it did")


def _newly_required(pair: TypePair) -> set[str]:
    """The methods that a caller's implementation now lacks."""
    added = pair.after.by_name.keys() - pair.before.by_name.keys()
    if not added or not pair.before.seals:
        return added
    new = pair.versions.new
    lenders = (members_of(new, new.named(base.key)) for base in _bases(pair) if new.public(base.key))
    return {name for lender in lenders if not lender.unseen for name in added - lender.by_name.keys()}


def _demands(pair: TypePair, required: set[str]) -> Iterator[Difference]:
    example = _implementation(pair)
    for name in sorted(filter(is_exported, required)):
        subject = pair.member(None, pair.after.by_name[name])
        if pair.before.unseen.keys() - pair.after.unseen.keys():
            yield subject.differs(kinds.UNDECIDED, "may be new, or may have been embedded before")
        else:
            predicate = "is new, and implementations must have it"
            yield subject.differs(kinds.MEMBER_REQUIRED, predicate, example, only_implementers=True)
    if not all(map(is_exported, required)):
        predicate = "can no longer be implemented outside its package"
        yield pair.subject.differs(kinds.MADE_FINAL, predicate, example, only_implementers=True)


def _embeds_unseen(pair: TypePair, type_: Term) -> Difference:
    before, after = pair.before, pair.after
    predicate = f"now embeds `{spell(type_)}`"
    if before.by_name.keys() - after.by_name.keys() or before.unseen.keys() - after.unseen.keys():
        return pair.subject.differs(kinds.UNDECIDED, f"{predicate}, which may replace what it lost", parts=[type_.name])
    if before.seals or pair.role == "result":
        return pair.subject.differs(kinds.EXTENDED, predicate, parts=[type_.name])
    example = _implementation(pair)
    return pair.subject.differs(kinds.MEMBER_REQUIRED, predicate, example, [type_.name], only_implementers=True)


def _implementation(pair: TypePair, value: str = "myImplementation{}") -> str:
    if pair.subject.hidden:
        return f"takes({value}) // any function with a parameter of type {pair.subject.usage}"
    return f"var _ {pair.subject.usage} = {value}"


def _bases(pair: TypePair) -> Iterator[Term]:
    """The structs that callers embed to implement a sealed interface.

    One that implements only some other interface with these seals is of a closed family, and no base.
    """
    old, seals = pair.versions.old, pair.before.seals
    types = _relatives(pair)
    families = [members_of(old, each) for each in types if old.underlying(each).form == "interface"]
    families = [family for family in families if family.by_name.keys() - seals]
    for type_ in types:
        members = members_of(old, type_)
        lends = old.underlying(type_).form == "struct" and seals <= members.seals
        if lends and (_has_all(members, pair.before) or not any(_has_all(members, family) for family in families)):
            yield type_


def lost_implementations(pair: TypePair, required: set[str]) -> Iterator[Difference]:
    """The package's own types that fall out of a sealed interface, for a reason that has no row of its own."""
    if not pair.before.seals or pair.subject.path != pair.old.key:
        return
    old, new = pair.versions.old, pair.versions.new
    asked = {name for name in pair.after.by_name if not (is_exported(name) and name in pair.before.by_name)} - required
    bases = list(_bases(pair))
    for type_ in _relatives(pair):
        site, before = new.public(type_.key), members_of(old, type_)
        is_whole = _has_all(before, pair.before)
        if not site or type_.key == pair.old.key or not (is_whole or type_ in bases):
            continue
        after = members_of(new, new.named(type_.key))
        by_value = _has_all(before, pair.before, by_value=True)
        owed = asked if is_whole else asked & pair.before.seals
        lacks = any(name not in after.by_name or (by_value and after.by_name[name].needs_pointer) for name in owed)
        if lacks and not after.unseen:
            declaration = declared(declare(new, site))
            subject = GoSubject(
                paths=(site.key,),
                sort="class",
                title=type_.name,
                cause=site.key,
                at=site.at,
                before=declaration,
                after=declaration,
            )
            value = f"{'*' if by_value else ''}new({spell(type_) if is_whole else 'myImplementation'})"
            predicate = f"no longer {'implements' if is_whole else 'lets a type implement'} `{pair.subject.title}`"
            example = _implementation(pair, value)
            yield subject.differs(kinds.BASE_REMOVED, predicate, example, [pair.subject.title])


def _has_all(members: Members, interface: Members, by_value: bool = False) -> bool:
    found = map(members.by_name.get, interface.by_name)
    return all(method and not method.is_field and not (by_value and method.needs_pointer) for method in found)


def _relatives(pair: TypePair) -> list[Term]:
    """The public types of its package that had one of its seals."""
    old, import_path = pair.versions.old, pair.old.package
    holders: _Holders = old.remember(("seals", import_path), lambda: _holders_by_seal(old, import_path), {})
    return list(dict.fromkeys(type_ for seal in sorted(pair.before.seals) for type_ in holders.get(seal, ())))


def _holders_by_seal(build: Build, import_path: str) -> _Holders:
    holders: _Holders = {}
    for name in sorted(build.package(import_path).types):
        if (site := build.public(f"{import_path}.{name}")) and site.declaration.sort == "type":
            type_ = build.named(site.key)
            for seal in members_of(build, type_).seals:
                holders.setdefault(seal, []).append(type_)
    return holders
