"""How much a misfit matters, given who supplies the values of a type and who reads them."""

from functools import cached_property

from semver_bot._surfaces.typescript.comparing.types import Weight
from semver_bot._surfaces.typescript.model import CALL, NEW, Function, Member
from semver_bot._surfaces.typescript.resolving.scopes import Entity
from semver_bot._surfaces.typescript.types.misfit import Misfit
from semver_bot._surfaces.typescript.types.variance import (
    FLIPPED,
    KEPT,
    RECEIVED,
    RETURNED,
    UNCLEAR,
    Variance,
    Variances,
)


class Severity:
    """Of one public type or value of the old API."""

    def __init__(self, variances: Variances, entity: Entity) -> None:
        self._variances = variances
        self._entity = entity
        self.is_provided = entity.is_value or entity.first.sort == "class"
        """Whether it is plain from its declaration that the library supplies it."""

    @cached_property
    def _found(self) -> set[Variance]:
        if self.is_provided or self._variances.is_library_made(self._entity):
            return {RETURNED}
        return self._variances.of(self._entity)

    @cached_property
    def _signs(self) -> set[int]:
        """A type that no public value reaches is there for callers to use both ways."""
        return {variance.sign for variance in self._found} or {KEPT, FLIPPED}

    def weigh_read(self, misfit: Misfit, member: Member | None = None) -> Weight:
        """For a new type that does not fit where callers read the old."""
        if member and member.abstract and member.access == "protected":
            return "doubtful"
        if KEPT not in self._signs:
            return self._otherwise
        if FLIPPED not in self._signs:
            return "breaks"
        # Callers write callbacks and options, and seldom read them back. Nor is a union that nothing returns closed.
        is_call = isinstance(misfit.source, Function) or any(step.signature for step in misfit.trail)
        is_callback = is_call and (not member or member.name == CALL)
        return "doubtful" if is_callback or (member and member.optional) or not (self._found or member) else "breaks"

    def weigh_written(self, misfit: Misfit, member: Member | None = None) -> Weight:
        """For a value of the old type that does not fit the new."""
        # The compiler lets a method's parameters vary either way.
        is_bivariant = member and member.is_method and member.name not in (CALL, NEW) and misfit.cause == "type"
        is_lenient = is_bivariant and misfit.trail and misfit.trail[0].into == "parameter" and KEPT in self._signs
        if self.is_provided:
            if member and member.abstract and member.name != NEW:
                return "doubtful" if is_lenient else "breaks"
            is_assigned = member and not (member.readonly or member.is_method or self._entity.is_value or misfit.trail)
            return "breaks" if is_assigned and misfit.certain else "harmless"
        if FLIPPED not in self._signs:
            return self._otherwise
        return "doubtful" if is_lenient else "breaks"

    @property
    def is_only_received(self) -> bool:
        return self._signs == {FLIPPED}

    def weigh_required(self) -> Weight:
        """For a member that has to be supplied, and did not."""
        if RECEIVED in self._found or not self._found:
            return "breaks"
        return "doubtful" if self._signs & {FLIPPED, UNCLEAR} else "harmless"

    @property
    def _otherwise(self) -> Weight:
        return "doubtful" if UNCLEAR in self._signs else "harmless"
