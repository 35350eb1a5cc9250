"""The symbol that is being compared, with what all comparisons of it share."""

import re
from collections.abc import Iterable
from typing import Literal

from semver_bot._findings import Sort
from semver_bot._model import shortest_first
from semver_bot._surfaces.python.display import variable_for
from semver_bot._surfaces.python.resolving.targets import Definition, Package
from semver_bot._surfaces.python.types.annotations import type_parameters_around
from semver_bot._surfaces.subject import Subject


class PythonSubject(Subject, frozen=True, kw_only=True):
    """Its `paths` are in order, shortest first."""

    surface: str = "python"
    package: Package
    """The new one."""
    implemented_as: Literal["abstract", "protocol"] | None = None
    """For a method that callers write, as well as call."""
    shifted: frozenset[str] | None = None
    """The only words whose meaning may differ between the two trees. None: any word's may."""

    def reads_alike(self, old: Definition, new: Definition, *texts: str | None) -> bool:
        """Whether source text that both definitions have surely means the same, so that no name needs looking up."""
        if self.shifted is None or (old.scope.path, old.qualified) != (new.scope.path, new.qualified):
            return False
        if type_parameters_around(old) or type_parameters_around(new):
            return False
        return all(self.shifted.isdisjoint(re.findall(r"\w+", text)) for text in texts if text)

    def member(self, name: str, on_class: bool = False) -> "PythonSubject":
        cls = self.title.rpartition(".")[2]
        receiver = self.paths[0] if on_class else variable_for(cls)
        return PythonSubject(
            package=self.package,
            paths=tuple(f"{path}.{name}" for path in self.paths),
            sort="member",
            title=f"{self.title}.{name}",
            usage=f"{receiver}.{name}",
            owner=cls,
            shifted=self.shifted,
        )


def top_level(package: Package, paths: Iterable[str], sort: Sort) -> PythonSubject:
    """The subject for a module, or for a name in one."""
    ordered = tuple(shortest_first(paths))
    title = ordered[0].rpartition(".")[2]
    return PythonSubject(package=package, paths=ordered, sort=sort, title=title, usage=ordered[0])
