"""Whether a value of one type can stand where another is wanted: yes, no, or there is no telling.

The source is what is supplied, and the target what is expected. Where the library `provides` the value, the source is
the new type and the target is the old one that callers rely on. Otherwise callers supply it, and the source is the old.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count

from msgspec.structs import replace

from semver_bot._surfaces.typescript.model import (
    ANY,
    BOOLEAN,
    NEVER,
    NULL,
    NUMBER,
    OBJECT,
    STRING,
    THIS,
    UNDEFINED,
    UNKNOWN,
    UNSTATED,
    VOID,
    Constant,
    Function,
    Intersection,
    Keyword,
    Mapped,
    Operation,
    Predicate,
    Reference,
    Rigid,
    Type,
    TypeParameter,
    Union,
    Unstated,
    Variable,
    options_of,
)
from semver_bot._surfaces.typescript.resolving.references import entity_of, outside_of
from semver_bot._surfaces.typescript.resolving.scopes import Entity
from semver_bot._surfaces.typescript.traversal import substituted
from semver_bot._surfaces.typescript.types.calls import call_misfits
from semver_bot._surfaces.typescript.types.evaluation import Evaluator, arguments_for
from semver_bot._surfaces.typescript.types.misfit import DOUBT, Misfit, Step, within, worst
from semver_bot._surfaces.typescript.types.objects import is_standard, object_misfit, variants_of
from semver_bot._surfaces.typescript.types.sameness import Sameness
from semver_bot._surfaces.typescript.types.variance import FLIPPED, KEPT, Variances

_MAX_DEPTH = 25
_MAX_STEPS = 1000
_MAX_RECURRENCES = 2
_OPAQUE = (Operation, Mapped, Unstated, Variable)


class Fitter:
    def __init__(self, sameness: Sameness, variances: Variances) -> None:
        self.sameness = sameness
        self.variances = variances
        self.evaluator = Evaluator()
        self._constraints: dict[Rigid, Type] = {}
        self._serials = count()
        self._answers: dict[tuple[Type, Type, bool], Misfit | None] = {}
        self._open: Counter[tuple[Entity | None, Entity | None]] = Counter()
        self._depth = 0

    def misfit(self, source: Type, target: Type, *, provides: bool) -> Misfit | None:
        if self.sameness.same(source, target):
            return None
        with self.question():
            if (key := (source, target, provides)) in self._answers:
                return self._answers[key]
            entities = (entity_of(source), entity_of(target))
            if self.is_spent:
                return DOUBT
            if all(entities) and self._open[entities] >= _MAX_RECURRENCES:
                return None
            self._answers[key] = None  # A recursive type fits unless something else in it does not.
            self._open[entities] += 1
            self._answers[key] = self._named(source, target, provides)
            self._open[entities] -= 1
            return self._answers[key]

    @contextmanager
    def question(self) -> Iterator[None]:
        """The outermost starts afresh, with a budget for all that it leads to, so no answer depends on order."""
        if not self._depth:
            self._answers.clear()
            self._open.clear()
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    @property
    def is_spent(self) -> bool:
        return self._depth > _MAX_DEPTH or len(self._answers) > _MAX_STEPS

    def chosen(self, parameters: Sequence[TypeParameter]) -> dict[str, Type]:
        """Some one type for each parameter, of which only its constraint is known."""
        rigids = {parameter.name: Rigid(parameter.name, next(self._serials)) for parameter in parameters}
        for parameter in parameters:
            constraint = substituted(parameter.constraint or UNKNOWN, rigids)
            self._constraints[rigids[parameter.name]] = UNKNOWN if constraint == ANY else constraint
        return dict(rigids)

    def _named(self, source: Type, target: Type, provides: bool) -> Misfit | None:
        """What names can settle, before the types are expanded."""
        if isinstance(source, Union):
            wanted = options_of(target)
            listed = set(wanted)
            others = (
                o for o in source.options if o not in listed and not any(self.sameness.same(o, w) for w in wanted)
            )
            return worst(self.misfit(option, target, provides=provides) for option in others)
        if isinstance(target, Union) and any(self.sameness.same(source, option) for option in target.options):
            return None
        if provides and (grown := _same_enum(source, target)):
            # An enum may gain members wherever it stands.
            return self.misfit(grown, source, provides=False)
        if self.sameness.lost_type_parameter(source, target):
            return None  # The arguments cannot be paired, and the declaration's own break is the one cause.
        if provides:
            target = self._as_callers_name_it(target, source)
        else:
            source = self._as_callers_name_it(source, target)
        one, other = entity_of(source), entity_of(target)
        if one and other and isinstance(source, Reference) and isinstance(target, Reference):
            if one.first.sort in ("class", "interface") and self._are_one(one, other, provides):
                return self._arguments(source, target, other, provides)
            if any(self.sameness.same(ancestor, target) for ancestor in self.evaluator.ancestors(source)):
                return None
        return self._expanded(self.evaluator.resolved(source), self.evaluator.resolved(target), provides)

    def _as_callers_name_it(self, old: Type, new: Type) -> Type:
        """A caller who names a public type gets its new declaration, whose changes are reported in their own place."""
        entity = entity_of(old)
        if entity is None or not isinstance(old, Reference) or entity.is_value:
            return old
        for successor in self.sameness.successors(entity):
            if entity.first.sort in ("class", "interface") or successor in map(entity_of, options_of(new)):
                return replace(successor.reference, arguments=old.arguments)
        return old

    def _are_one(self, source: Entity, target: Entity, provides: bool) -> bool:
        # What only the library can make comes back to it as it now is, whether or not it has a public name.
        is_handed_back = not provides and source.name == target.name and source.is_value == target.is_value
        return self.sameness.correspond(source, target) or (is_handed_back and self.variances.is_library_made(source))

    def _arguments(self, source: Reference, target: Reference, entity: Entity, provides: bool) -> Misfit | None:
        declared = (entity_of(source) or entity).declarations[0].type_parameters
        given = arguments_for(declared, source.arguments).values()
        wanted = arguments_for(entity.declarations[0].type_parameters, target.arguments).values()
        pairs = enumerate(zip(given, wanted, strict=False))
        misfits = (self._argument(one, other, entity, position, provides) for position, (one, other) in pairs)
        return within(worst(misfits), Step("element"))

    def _argument(self, given: Type, wanted: Type, entity: Entity, position: int, provides: bool) -> Misfit | None:
        if self.sameness.same(given, wanted):
            return None
        signs = {use.sign for use in self.variances.of_parameter(entity, position)}
        is_loose = ANY in (given, wanted)
        forwards = self.misfit(given, wanted, provides=provides) if signs - {FLIPPED} else None
        if forwards:
            return forwards.doubted(is_loose or KEPT not in signs)
        backwards = self.misfit(wanted, given, provides=not provides) if signs - {KEPT} else None
        # The compiler lets a method's parameters vary either way.
        return backwards and backwards.doubted(is_loose or signs != {FLIPPED})

    def _expanded(self, source: Type, target: Type, provides: bool) -> Misfit | None:
        old, new = (target, source) if provides else (source, target)
        wanted = options_of(target)
        if source == NEVER or new == ANY or UNSTATED in options_of(old) or UNKNOWN in wanted:
            return None
        if ANY in wanted:
            # Callers may have done anything with it, but only `unknown` is sure to stop them.
            return Misfit(source, ANY, certain=source == UNKNOWN) if provides else None
        if provides and VOID in wanted and all(map(_says_nothing, wanted)):
            return None
        listed = set(wanted)
        strangers = (option for option in options_of(source) if option not in listed)
        return worst(self._option(option, target, provides) for option in strangers)

    def _option(self, source: Type, target: Type, provides: bool) -> Misfit | None:
        """One resolved type that is no union, against any."""
        wanted = options_of(target)
        if isinstance(source, Constant):
            return self._constant(source, target, provides)
        if any(self.sameness.same(source, option) for option in wanted):
            return None
        if isinstance(source, Rigid):
            misfit = self.misfit(self._constraints[source], target, provides=provides)
            return misfit and Misfit(source, target, certain=misfit.certain)
        if isinstance(source, Predicate) and not isinstance(target, Predicate):
            return self.misfit(VOID if source.asserts else BOOLEAN, target, provides=provides)
        if len(wanted) == 1:
            return self._single(source, target, provides)
        misfits = []
        for option in wanted:
            is_named = isinstance(source, Reference) and isinstance(option, Reference)
            misfit = (
                self.misfit(source, option, provides=provides) if is_named else self._single(source, option, provides)
            )
            if misfit is None:
                return None
            misfits.append(misfit)
        name = entity.name if (entity := entity_of(source)) else None
        namesakes = [at for at, other in enumerate(map(entity_of, wanted)) if other and other.name == name]
        if not namesakes and (variants := variants_of(self.evaluator, source, wanted)):
            return worst(self.misfit(variant, target, provides=provides) for variant in variants)
        detailed = [misfits[at] for at in namesakes] or [misfit for misfit in misfits if misfit.trail]
        certain = all(misfit.certain for misfit in misfits)
        return replace(detailed[0], certain=certain) if len(detailed) == 1 else Misfit(source, target, certain=certain)

    def _constant(self, source: Constant, target: Type, provides: bool) -> Misfit | None:
        # A string enum takes only its own members, but a numeric one takes their numbers too.
        namesakes = (one for one in options_of(target) if isinstance(one, Constant) and one.text == source.text)
        if any(source.enum or not one.enum or source.primitive != STRING for one in namesakes):
            return None
        others = [
            self._single(source, option, provides) for option in options_of(target) if not isinstance(option, Constant)
        ]
        return (
            None if None in others else Misfit(source, target, certain=all(other and other.certain for other in others))
        )

    def _single(self, source: Type, target: Type, provides: bool) -> Misfit | None:
        """Neither is a union."""
        if isinstance(source, _OPAQUE) or isinstance(target, _OPAQUE) or THIS in (source, target):
            return _opaque(source, target, provides)
        if isinstance(source, Function) and isinstance(target, Function):
            return worst(self._nested_calls(source, target, provides))
        if isinstance(source, Predicate) and isinstance(target, Predicate) and source.asserts == target.asserts:
            return self.misfit(source.type, target.type, provides=provides)
        if isinstance(target, Intersection) and not self.evaluator.shape(target):
            return worst(self.misfit(source, part, provides=provides) for part in target.parts)
        if isinstance(source, Intersection) and not self.evaluator.shape(target):
            misfits = [self.misfit(part, target, provides=provides) for part in source.parts]
            return None if None in misfits else Misfit(source, target, certain=all(m and m.certain for m in misfits))
        if isinstance(target, (Keyword, Constant, Rigid, Predicate)):
            return _simple(source, target)
        return object_misfit(self, source, target, provides)

    def _nested_calls(self, source: Function, target: Function, provides: bool) -> Iterator[Misfit]:
        for misfit in call_misfits(self, source, target, provides=provides):
            yield misfit.doubted(misfit.cause == "type-parameters")


def _same_enum(source: Type, target: Type) -> Type | None:
    """The target's option that is an enum with the name of the source's."""
    enum = entity_of(source)
    for option in options_of(target) if enum and enum.first.sort == "enum" else ():
        if enum and (other := entity_of(option)) and (other.name, other.first.sort) == (enum.name, "enum"):
            return option
    return None


def _says_nothing(type_: Type) -> bool:
    return type_ == VOID or (isinstance(type_, Reference) and type_.arguments == (VOID,))


def _opaque(source: Type, target: Type, provides: bool) -> Misfit | None:
    is_text = isinstance(source, Operation) and source.operator == "template"
    if (is_text and target == STRING) or (provides and source == THIS and entity_of(target)):
        return None
    if isinstance(target, Operation) and target.operator == "template":
        has_text = any(isinstance(part, Constant) for part in target.operands)
        return Misfit(source, target, certain=source in (NULL, UNDEFINED, NUMBER) or (source == STRING and has_text))
    return Misfit(source, target, certain=target == THIS and isinstance(source, Keyword))


def _simple(source: Type, target: Type) -> Misfit | None:
    """Against a target that has no members."""
    if (isinstance(source, Constant) and source.primitive == target) or (source, target) == (UNDEFINED, VOID):
        return None
    if outside_of(source) and not is_standard(source):
        return Misfit(source, target, certain=target in (NULL, UNDEFINED, VOID, NEVER))
    if target == OBJECT and not isinstance(source, (Keyword, Constant)):
        return None
    is_unresolved = isinstance(source, Reference) and not outside_of(source) and not _is_declared_object(source)
    is_enum_value = source == NUMBER and isinstance(target, Constant) and target.enum
    return Misfit(source, target, certain=not (is_unresolved or is_enum_value or (source, target) == (VOID, UNDEFINED)))


def _is_declared_object(reference: Reference) -> bool:
    entity = entity_of(reference)
    return entity is not None and entity.first.sort in ("class", "interface")
