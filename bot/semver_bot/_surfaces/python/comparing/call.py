"""An old and a new form of one callable, and the lines with which callers use the old one."""

from collections.abc import Iterable

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.subject import PythonSubject
from semver_bot._surfaces.python.display import arguments_for, describe_method
from semver_bot._surfaces.python.reading.records import Parameter, Passing
from semver_bot._surfaces.python.resolving.forms import Form


class Call(Struct, frozen=True):
    subject: PythonSubject
    old: Form
    new: Form

    def example(self, position: int = -1, by_name: str = "", value: str | None = None) -> str:
        name = by_name or (self.old.parameters[position].name if position >= 0 else "")
        return f"{self.subject.usage}({arguments_for(self.old, position, [by_name], {name: value} if value else {})})"

    def passing(self, parameter: Parameter, value: str | None = None) -> str:
        """A call that passes this parameter in the most usual way."""
        by_position = parameter.passing in (Passing.POSITIONAL_ONLY, Passing.VAR_POSITIONAL) or (
            parameter.passing is Passing.EITHER and parameter.default is None
        )
        if by_position:
            return self.example(self.old.parameters.index(parameter), value=value)
        return self.example(by_name=parameter.name, value=value)

    def implementation(self) -> str:
        """A caller's own version of the old method."""
        cls, _, name = self.subject.paths[0].rpartition(".")
        return f"{describe_method(name, self.old)}: ...  # in a subclass of {cls}"

    def implementers_must_accept(self, message: str, parts: Iterable[str]) -> Finding:
        message = f"{message} Implementations must accept that too."
        return self.subject.found(
            kinds.IMPLEMENTERS_MUST_ACCEPT, message, self.implementation(), parts, only_implementers=True
        )
