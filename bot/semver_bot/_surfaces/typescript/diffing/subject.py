"""The symbol that is being compared, and how a change to it is worded."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.kinds import UNDECIDED
from semver_bot._surfaces.typescript.checking.misfit import Misfit
from semver_bot._surfaces.typescript.model import Constant, Member, Place, Type, options_of
from semver_bot._surfaces.typescript.rendering import rendered, rendered_member, short

SURFACE = "typescript"

_TYPE_LENGTH = 60


class Subject(Struct, frozen=True, kw_only=True):
    paths: tuple[str, ...]
    name: str
    """As a message spells it: without the entry point."""
    usage: str
    """As a caller's code spells it."""
    before: str | None
    after: str | None
    place: Place
    owner: str | None = None

    def member(self, old: Member | None, new: Member | None) -> "Subject":
        """Call signatures have no name, and are reported on what has them."""
        known = new or old
        assert known
        name = known.label
        before, after = (rendered_member(member) if member else None for member in (old, new))
        if not name and self.before != self.after:
            return self
        if not name:
            return replace(self, before=before or self.before, after=after or self.after)
        return Subject(
            paths=tuple(f"{path}.{name}" for path in self.paths),
            name=f"{self.name}.{name}",
            usage=f"{self.usage}.{name}",
            before=before,
            after=after,
            place=known.place if known.place.path else self.place,
            owner=self.name.rpartition(".")[2],
        )

    def change(self, kind: Kind, predicate: str, example: str | None = None, parts: Iterable[str] = ()) -> Finding:
        """`predicate` completes the sentence that starts with the symbol's name."""
        before, after = (text and short(text) for text in (self.before, self.after))
        return kind.change(
            SURFACE,
            self.paths,
            f"`{self.name}` {predicate}.",
            at=(self.place.path, self.place.line),
            before=before,
            after=after,
            example=example if kind.impact == "breaking" else None,
            parts=parts,
            owner=self.owner,
        )

    def undecided(self, predicate: str = "changed in a way that reading cannot prove safe or breaking") -> Finding:
        return replace(self, before=self.before or self.after, after=self.after or self.before).change(
            UNDECIDED, predicate
        )


def _named(type_: Type) -> str:
    """An enum's members go by the enum, since their values would read like plain literals."""
    enums = {option.enum if isinstance(option, Constant) else "" for option in options_of(type_)}
    return (enums.pop() if len(enums) == 1 else "") or short(rendered(type_), _TYPE_LENGTH)


def detail(misfit: Misfit, skipped: int = 0) -> str:
    """What does not fit, and where, as a clause."""
    words = {"parameter": "{}", "member": "{}", "result": "result"}
    names = [words[step.into].format(step.name) for step in misfit.trail[skipped:] if step.into in words]
    where = f"`{'.'.join(names)}`" if names else "it"
    source, target = _named(misfit.source), _named(misfit.target)
    # Two long types that start alike would read the same.
    clash = f"`{source}` does not fit `{target}`" if source != target else f"something differs within `{source}`"
    return {
        "type": f"{clash} in {where}" if names else clash,
        "member-removed": f"{where} is gone",
        "member-required": f"{where} is now required",
        "member-readonly": f"{where} is now read-only",
        "parameter-removed": f"the parameter {where} is gone",
        "parameter-required": f"the parameter {where} is not always passed",
        "type-parameters": f"{where} has other type parameters",
        "overload": f"{where} lost an overload",
    }[misfit.cause]
