"""What the rules for calls and for objects ask of the comparison that they are part of."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Protocol

from semver_bot._surfaces.typescript.model import Type, TypeParameter
from semver_bot._surfaces.typescript.types.evaluation import Evaluator
from semver_bot._surfaces.typescript.types.misfit import Misfit
from semver_bot._surfaces.typescript.types.sameness import Sameness
from semver_bot._surfaces.typescript.types.variance import Variances


class Fitting(Protocol):
    """`fitting.Fitter` is the one implementation, and says what each member means."""

    sameness: Sameness
    variances: Variances
    evaluator: Evaluator

    @property
    def is_spent(self) -> bool: ...

    def misfit(self, source: Type, target: Type, *, provides: bool) -> Misfit | None: ...

    def question(self) -> AbstractContextManager[None]: ...

    def chosen(self, parameters: Sequence[TypeParameter]) -> dict[str, Type]: ...
