"""Why one type cannot stand where another is wanted."""

from collections.abc import Iterable
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._surfaces.typescript.model import UNSTATED, Signature, Type

Cause = Literal[
    "type",
    "member-removed",
    "member-required",
    "member-readonly",
    "parameter-removed",
    "parameter-required",
    "type-parameters",
    "overload",
]


class Step(Struct, frozen=True):
    """One level on the way into a type."""

    into: Literal["member", "parameter", "result", "element", "call"]
    name: str = ""
    position: int = 0
    signature: Signature | None = None


class Misfit(Struct, frozen=True):
    source: Type = UNSTATED
    target: Type = UNSTATED
    cause: Cause = "type"
    certain: bool = True
    """False where reading alone cannot tell whether the types fit."""
    trail: tuple[Step, ...] = ()

    def within(self, step: Step) -> "Misfit":
        return replace(self, trail=(step, *self.trail))

    def doubted(self, is_doubtful: bool = True) -> "Misfit":
        return replace(self, certain=False) if is_doubtful else self


DOUBT = Misfit(certain=False)


def worst(misfits: Iterable[Misfit | None]) -> Misfit | None:
    """The first that is certain, else the first of any. It looks no further than it must."""
    first = None
    for misfit in misfits:
        if misfit and misfit.certain:
            return misfit
        first = first or misfit
    return first


def within(misfit: Misfit | None, step: Step) -> Misfit | None:
    return misfit and misfit.within(step)
