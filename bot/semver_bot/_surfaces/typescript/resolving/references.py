"""What a reference in a type leads to."""

from semver_bot._surfaces.typescript.model import Reference
from semver_bot._surfaces.typescript.resolving.scopes import Entity, Outside, Scope, Target
from semver_bot._surfaces.typescript.standard import COMPONENTS, JSX_MODULES


def target_of(reference: Reference) -> Target:
    scope: Scope | None = reference.scope
    return scope.target(reference) if scope else Target(Outside("", reference.names))


def entity_of(type_: object) -> Entity | None:
    """The declaration that a type names outright."""
    target = target_of(type_) if isinstance(type_, Reference) else None
    return target.meaning if target and isinstance(target.meaning, Entity) and not target.rest else None


def outside_of(type_: object) -> Outside | None:
    meaning = target_of(type_).meaning if isinstance(type_, Reference) else None
    return meaning if isinstance(meaning, Outside) else None


def global_name(type_: object) -> str:
    """The name of the global type that this is, or nothing."""
    outside = outside_of(type_)
    if outside is None or outside.module or (isinstance(type_, Reference) and type_.is_value):
        return ""
    return ".".join(outside.names)


def is_component(type_: Reference) -> bool:
    """Whether this is `React.FC<Props>` or the like: a function that takes its type argument."""
    outside = outside_of(type_)
    return bool(outside and outside.module in JSX_MODULES and type_.arguments and ".".join(outside.names) in COMPONENTS)
