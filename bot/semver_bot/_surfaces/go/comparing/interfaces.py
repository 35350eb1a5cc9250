"""Changes that concern those who implement an interface, or use it as a constraint."""

from collections.abc import Iterable, Iterator

from semver_bot._surfaces import kinds
from semver_bot._surfaces.go import kinds as go_kinds
from semver_bot._surfaces.go.comparing.differences import Difference, GoSubject, declared
from semver_bot._surfaces.go.comparing.members import TypePair, new_members
from semver_bot._surfaces.go.reading.terms import Term, is_exported, spell
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.declarations import declare
from semver_bot._surfaces.go.resolving.members import Members, Unseen, members_of
from semver_bot._surfaces.go.resolving.package import Site
from semver_bot._surfaces.go.resolving.seals import seals_of
from semver_bot._surfaces.go.resolving.type_sets import type_set
from semver_bot._surfaces.go.types.constraints import admits_types

_Holders = dict[str, list[Term]]


def compare_interfaces(pair: TypePair) -> Iterator[Difference]:
    required: set[str] = set()
    if pair.role != "result":
        yield from _compare_type_sets(pair)
        required = _newly_required(pair)
        yield from _demands(pair, required)
        yield from lost_implementations(pair, required)
    for member in new_members(pair):
        if member.name not in required and pair.role != "parameter":
            yield pair.member(None, member).differs(kinds.ADDED, "is new")
    for unseen in pair.after.unseen_beyond(pair.before):
        yield _embeds_unseen(pair, unseen)


def _compare_type_sets(pair: TypePair) -> Iterator[Difference]:
    versions, subject = pair.versions, pair.subject
    before, after = type_set(versions.old, pair.old), type_set(versions.new, pair.new)
    admission = admits_types(versions, before, after)
    if admission.answer is False and not pair.before.unseen_beyond(pair.after):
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
    if not added or not _seals(pair):
        return added
    new = pair.versions.new
    lenders = (members_of(new, new.named(base.key)) for base in _bases(pair) if new.public(base.key))
    return {name for lender in lenders for name in added if not lender.may_have(name)}


def _demands(pair: TypePair, required: set[str]) -> Iterator[Difference]:
    example = _implementation(pair)
    for name in sorted(filter(is_exported, required)):
        subject = pair.member(None, pair.after.by_name[name])
        if any(lost.may_supply(name) for lost in pair.before.unseen_beyond(pair.after)):
            yield subject.differs(kinds.UNDECIDED, "may be new, or may have been embedded before")
        else:
            predicate = "is new, and implementations must have it"
            yield subject.differs(kinds.MEMBER_REQUIRED, predicate, example, only_implementers=True)
    if not all(map(is_exported, required)):
        predicate = "can no longer be implemented outside its package"
        yield pair.subject.differs(kinds.MADE_FINAL, predicate, example, only_implementers=True)


def _embeds_unseen(pair: TypePair, embedded: Unseen) -> Difference:
    before, after = pair.before, pair.after
    predicate, parts = f"now embeds `{spell(embedded.type)}`", [embedded.type.name]
    if embedded.names is None:
        may_ask_nothing = bool(before.by_name.keys() - after.by_name.keys() or before.unseen_beyond(after))
    else:
        may_ask_nothing = all(map(before.may_have, embedded.names))
    if may_ask_nothing:
        return pair.subject.differs(kinds.UNDECIDED, f"{predicate}, which may replace what it lost", parts=parts)
    if pair.role == "result" or _seals(pair):
        return pair.subject.differs(kinds.EXTENDED, predicate, parts=parts)
    return pair.subject.differs(kinds.MEMBER_REQUIRED, predicate, _implementation(pair), parts, only_implementers=True)


def _seals(pair: TypePair) -> set[str]:
    return seals_of(pair.versions.old, pair.old)


def _implementation(pair: TypePair, value: str = "myImplementation{}") -> str:
    if pair.subject.hidden:
        return f"takes({value}) // any function with a parameter of type {pair.subject.usage}"
    return f"var _ {pair.subject.usage} = {value}"


def _bases(pair: TypePair) -> Iterator[Term]:
    """The structs that callers embed to implement a sealed interface.

    One that implements only some other interface with these seals is of a closed family, and no base.
    """
    old, seals = pair.versions.old, _seals(pair)
    relatives = _relatives(pair)
    interfaces = [members_of(old, type_) for type_ in relatives if old.underlying(type_).form == "interface"]
    families = [interface for interface in interfaces if interface.by_name.keys() - seals]
    for type_ in relatives:
        members = members_of(old, type_)
        if old.underlying(type_).form != "struct" or not _has_methods(members, seals):
            continue
        is_of_a_family = any(_has_methods(members, family.by_name) for family in families)
        if _has_methods(members, pair.before.by_name) or not is_of_a_family:
            yield type_


def lost_implementations(pair: TypePair, required: set[str]) -> Iterator[Difference]:
    """The package's own types that fall out of a sealed interface, for a reason that has no row of its own."""
    # A type's loss of an exported method has its own row.
    asked = pair.after.by_name.keys() - set(filter(is_exported, pair.before.by_name)) - required
    if not asked or pair.subject.path != pair.old.key or not (seals := _seals(pair)):
        return
    old, new = pair.versions.old, pair.versions.new
    bases = list(_bases(pair))
    for type_ in _relatives(pair):
        site, before = new.public(type_.key), members_of(old, type_)
        implemented = _has_methods(before, pair.before.by_name)
        if not site or type_.key == pair.old.key or not (implemented or type_ in bases):
            continue
        by_value = _has_methods(before, pair.before.by_name, by_value=True)
        after = members_of(new, new.named(type_.key))
        owed = asked if implemented else asked & seals
        if any(_lacks(after, name, by_value=by_value) for name in owed):
            yield _fell_out(pair, type_, site, implemented=implemented, by_value=by_value)


def _fell_out(pair: TypePair, type_: Term, site: Site, *, implemented: bool, by_value: bool) -> Difference:
    """A type that `implemented` the interface did so itself. Any other lent its seals to callers' types."""
    declaration = declared(declare(pair.versions.new, site))
    subject = GoSubject(
        paths=(site.key,),
        sort="class",
        title=type_.name,
        cause=site.key,
        at=site.at,
        before=declaration,
        after=declaration,
    )
    value = f"{'*' if by_value else ''}new({spell(type_) if implemented else 'myImplementation'})"
    predicate = f"no longer {'implements' if implemented else 'lets a type implement'} `{pair.subject.title}`"
    return subject.differs(kinds.BASE_REMOVED, predicate, _implementation(pair, value), [pair.subject.title])


def _lacks(members: Members, name: str, *, by_value: bool) -> bool:
    if method := members.by_name.get(name):
        return by_value and method.needs_pointer
    return not members.may_have(name)


def _has_methods(members: Members, names: Iterable[str], *, by_value: bool = False) -> bool:
    found = map(members.by_name.get, names)
    return all(method and not method.is_field and not (by_value and method.needs_pointer) for method in found)


def _relatives(pair: TypePair) -> list[Term]:
    """The public types of its package that had one of its seals."""
    old, import_path = pair.versions.old, pair.old.package
    holders: _Holders = old.remember(("holders", import_path), lambda: _holders_by_method(old, import_path), {})
    return list(dict.fromkeys(type_ for seal in sorted(_seals(pair)) for type_ in holders.get(seal, ())))


def _holders_by_method(build: Build, import_path: str) -> _Holders:
    holders: _Holders = {}
    for name in build.package(import_path).exported:
        if (site := build.public(f"{import_path}.{name}")) and site.declaration.sort == "type":
            type_ = build.named(site.key)
            for member in members_of(build, type_).by_name.values():
                if not member.is_field:
                    holders.setdefault(member.name, []).append(type_)
    return holders
