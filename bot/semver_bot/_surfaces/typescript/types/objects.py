"""Whether a value fits an object type: a shape, an array, a tuple, or a type from outside the tree."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from semver_bot._surfaces.typescript.model import (
    ANY,
    CALL,
    INDEXES,
    NEVER,
    NEW,
    NULL,
    OBJECT,
    UNDEFINED,
    UNKNOWN,
    UNSTATED,
    VOID,
    Array,
    Constant,
    Function,
    Keyword,
    Member,
    Parameter,
    Reference,
    Shape,
    Tuple,
    Type,
    options_of,
    union,
)
from semver_bot._surfaces.typescript.resolving.references import entity_of, global_name, outside_of
from semver_bot._surfaces.typescript.standard import CONTAINERS, MEMBERS, OBJECT_MEMBERS, STRUCTURAL, SUPERTYPES
from semver_bot._surfaces.typescript.types.evaluation import Evaluator
from semver_bot._surfaces.typescript.types.interfaces import Fitting
from semver_bot._surfaces.typescript.types.misfit import DOUBT, Misfit, Step, within, worst
from semver_bot._surfaces.typescript.types.operators import read_type
from semver_bot._surfaces.typescript.types.unread_bases import may_have

_ELEMENT = Step("element")


def object_misfit(fitter: Fitting, source: Type, target: Type, provides: bool) -> Misfit | None:
    wanted = Shape(()) if global_name(target) == "Object" else fitter.evaluator.shape(target)
    given = Shape(()) if source == OBJECT or global_name(source) == "Object" else fitter.evaluator.shape(source)
    if source in (NULL, UNDEFINED, VOID):
        # A utility type that could not be worked out may well allow these.
        return Misfit(source, target, certain=not global_name(target) or is_standard(target) or not _arguments(target))
    if source in (ANY, UNKNOWN):
        return Misfit(source, target, certain=bool(wanted) or is_standard(target))
    if wanted == Shape(()):
        return None
    if given and wanted:
        return worst(_shapes(fitter, source, given, wanted, provides))
    if wanted:
        return _standard_as_shape(source, target, wanted)
    if given:
        return _shape_as_standard(fitter, source, given, target, provides)
    if isinstance(target, Tuple):
        return _as_tuple(fitter, source, target, provides)
    return _standard(fitter, source, target, provides)


def is_standard(type_: Type) -> bool:
    name = _standard_name(type_)
    return name in SUPERTYPES or name in MEMBERS


def variants_of(evaluator: Evaluator, source: Type, targets: Sequence[Type]) -> list[Type]:
    """`{ kind: "a" | "b" }` as `{ kind: "a" }` and `{ kind: "b" }`, where the targets are told apart by that member."""
    shape = evaluator.shape(source)
    shapes = [found.by_name() for found in map(evaluator.shape, targets) if found]
    for member in shape.members if shape and len(shapes) > 1 else ():
        options = options_of(evaluator.resolved(read_type(member)))
        are_tags = len(options) > 1 and all(isinstance(one, Constant) or one in (NULL, UNDEFINED) for one in options)
        if shape and are_tags and len({found[member.name].type for found in shapes if member.name in found}) > 1:
            others = tuple(other for other in shape.members if other is not member)
            return [replace(shape, members=(replace(member, type=tag, optional=False), *others)) for tag in options]
    return []


def _shapes(fitter: Fitting, source: Type, given: Shape, wanted: Shape, provides: bool) -> Iterator[Misfit | None]:
    supplied = {one.name: one for one in given.members if one.is_visible and one.access == "public"}
    expected = {one.name: one for one in wanted.members if one.is_visible and one.access == "public"}
    for member in expected.values():
        step = Step("call" if member.name in (CALL, NEW) else "member", member.name)
        if member.name in supplied:
            yield within(_member(fitter, source, supplied[member.name], member, provides), step)
        elif member.name in INDEXES:
            yield DOUBT if provides else _against_index(fitter, supplied, member)
        else:
            yield within(_absent(given, member, provides), step)
    entity = entity_of(source)
    # A caller may write the value as a literal, in which an unknown property is an error.
    is_named = entity and (entity.first.sort == "class" or fitter.sameness.is_new_and_public(entity))
    is_literal = not (provides or is_named)
    for member in supplied.values() if is_literal and INDEXES[0] not in expected else ():
        is_expected = member.name in expected or any(map(member.falls_under, expected.keys() & INDEXES))
        if not is_expected and member.name != CALL and member.type not in (NEVER, UNDEFINED):
            certain = not (may_have(wanted, member.name) or member.has_private_key or CALL in supplied)
            yield Misfit(member.type, cause="member-removed", certain=certain, trail=(Step("member", member.name),))
    for base in wanted.bases:
        if base != UNSTATED and all(fitter.misfit(own, base, provides=provides) for own in given.bases):
            yield DOUBT


def _member(fitter: Fitting, owner: Type, given: Member, wanted: Member, provides: bool) -> Misfit | None:
    if misfit := fitter.misfit(read_type(given), read_type(wanted), provides=provides):
        if given.optional and not wanted.optional and not provides and misfit.source == UNDEFINED:
            return replace(misfit, cause="member-required")
        entity = entity_of(owner)
        is_method = given.is_method and misfit.certain and not provides
        return misfit.doubted(bool(is_method and entity and fitter.variances.is_returned(entity)))
    if given.optional and not wanted.optional and not provides:
        return Misfit(UNDEFINED, wanted.type, "member-required")
    if provides and given.readonly and not wanted.readonly and not isinstance(wanted.type, Function):
        return Misfit(given.type, wanted.type, "member-readonly")
    return None


def _absent(given: Shape, wanted: Member, provides: bool) -> Misfit | None:
    if wanted.optional and (not provides or wanted.type in (NEVER, UNDEFINED)):
        return None
    is_indexed = provides and any(wanted.falls_under(member.name) for member in given.members)
    certain = not (may_have(given, wanted.name) or is_indexed or (provides and wanted.has_private_key))
    return Misfit(target=wanted.type, cause="member-removed" if provides else "member-required", certain=certain)


def _against_index(fitter: Fitting, supplied: dict[str, Member], index: Member) -> Misfit | None:
    named = (member for member in supplied.values() if member.falls_under(index.name))
    return worst(within(fitter.misfit(one.type, index.type, provides=False), Step("member", one.name)) for one in named)


def _standard_as_shape(source: Type, target: Type, wanted: Shape) -> Misfit:
    required = {member.name for member in wanted.members if not member.optional} - OBJECT_MEMBERS
    known = MEMBERS.get(_standard_name(source))
    if known is None:
        return Misfit(source, target, certain=is_standard(source) and not required.isdisjoint((CALL, NEW)))
    if _standard_name(source) == "Function":
        return Misfit(source, target, certain=bool(required))
    # An object type whose members are all optional takes nothing that has none of them.
    names = {member.name for member in wanted.members}
    is_open = wanted.bases or (INDEXES[0] in names and not isinstance(source, (Keyword, Constant)))
    return Misfit(
        source, target, certain=bool(required - known - {*INDEXES}) or (names.isdisjoint(known) and not is_open)
    )


def _shape_as_standard(fitter: Fitting, source: Type, given: Shape, target: Type, provides: bool) -> Misfit | None:
    name, names = _standard_name(target), given.by_name().keys()
    if name == "Function" and not names.isdisjoint((CALL, NEW)):
        return None
    inherited = [fitter.misfit(base, target, provides=provides) for base in given.bases]
    if None in inherited:
        return None
    may_fit = name in STRUCTURAL and (name not in MEMBERS or not MEMBERS[name].isdisjoint(names))
    return Misfit(
        source, target, certain=is_standard(target) and not may_fit and all(m and m.certain for m in inherited)
    )


def _as_tuple(fitter: Fitting, source: Type, target: Tuple, provides: bool) -> Misfit | None:
    is_open_ended = any(element.rest for element in target.elements)
    if not isinstance(source, Tuple):
        needs_some = any(not (element.rest or element.optional) for element in target.elements)
        return Misfit(source, target, certain=is_standard(source) and (needs_some or not is_open_ended))
    if source.readonly and not target.readonly:
        return Misfit(source, target)
    rests = [[at for at, element in enumerate(side.elements) if element.rest] for side in (source, target)]
    if rests[0] != rests[1]:
        return DOUBT
    lengths = [(sum(not e.optional for e in side.elements), len(side.elements)) for side in (source, target)]
    if lengths[0][0] < lengths[1][0] or lengths[0][1] > lengths[1][1]:
        return Misfit(source, target)
    pairs = zip(source.elements, target.elements, strict=False)
    return within(worst(fitter.misfit(one.type, other.type, provides=provides) for one, other in pairs), _ELEMENT)


def _standard(fitter: Fitting, source: Type, target: Type, provides: bool) -> Misfit | None:
    """Neither has members that can be read."""
    name, wanted = _standard_name(source), _standard_name(target)
    if not (is_standard(source) and is_standard(target)):
        is_one_type = outside_of(source) and outside_of(source) == outside_of(target)
        pairs = [*zip(_arguments(source), _arguments(target), strict=False)]
        if is_one_type and len(_arguments(source)) == len(_arguments(target)):
            both_ways = (
                fitter.misfit(a, b, provides=provides) or fitter.misfit(b, a, provides=not provides) for a, b in pairs
            )
            return DOUBT if any(both_ways) else None
        return None if is_one_type and (UNSTATED,) in (_arguments(source), _arguments(target)) else DOUBT
    if wanted != name and wanted not in SUPERTYPES.get(name, ()):
        is_sequence = name == "string" and wanted in ("Iterable", "ArrayLike")
        may_fit = wanted in STRUCTURAL and name not in MEMBERS and not (name in CONTAINERS and wanted in CONTAINERS)
        return Misfit(
            source, target, certain=not (is_sequence or may_fit or (name == "Error" and wanted in STRUCTURAL))
        )
    given, expected = _arguments(source), _arguments(target)
    if "Map" in name and "Map" not in wanted and len(given) > 1:
        given = (Tuple(tuple(Parameter("", argument) for argument in given)),)
    if name not in CONTAINERS or not given:
        return DOUBT if expected else None
    compared = zip(given, expected if "Map" in wanted else expected[:1], strict=False)
    return within(worst(fitter.misfit(one, other, provides=provides) for one, other in compared), _ELEMENT)


def _standard_name(type_: Type) -> str:
    match type_:
        case Array(readonly=readonly) | Tuple(readonly=readonly):
            return "ReadonlyArray" if readonly else "Array"
        case Constant():
            return type_.primitive.name
        case Keyword(name):
            return name
    return global_name(type_)


def _arguments(type_: Type) -> tuple[Type, ...]:
    match type_:
        case Array(element):
            return (element,)
        case Tuple(elements):
            types = (
                e.type if not e.rest else e.type.element if isinstance(e.type, Array) else UNSTATED for e in elements
            )
            return (union(types),)
    return type_.arguments if isinstance(type_, Reference) else ()
