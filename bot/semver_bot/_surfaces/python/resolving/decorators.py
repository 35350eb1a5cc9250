"""What a declaration's decorators do to it."""

import ast
from collections.abc import Iterator

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.reading.expressions import head_of, parse_expression, source_of
from semver_bot._surfaces.python.reading.records import Class, Function, Import, Variable
from semver_bot._surfaces.python.resolving.targets import Definition
from semver_bot._surfaces.python.resolving.wrapping import Wrapping, may_add_member, wrapping_of

_PROPERTY = lazy_pattern(r"(?i).*property.*|reify|.*_(?:attr|attribute)|cache_readonly|DynamicClassAttribute")
_READ_ONLY = {"property", "abstractproperty"}
_KEEP_THE_SIGNATURE = {
    *("staticmethod", "classmethod", "abstractmethod", "abstractclassmethod", "abstractstaticmethod", "final"),
    *("override", "deprecated", "lru_cache", "cache", "wraps", "no_type_check", "contextmanager", "singledispatch"),
    *("asynccontextmanager", "total_ordering", "runtime_checkable", "unique", "cached_property", "type_check_only"),
    *_READ_ONLY,
}


def decorators_of(definition: Definition) -> Iterator[tuple[str, ast.expr]]:
    """Each decorator, with its last name as it was before any `import ... as`."""
    if isinstance(definition.declared, Variable):
        return
    for text in definition.declared.decorators:
        node = parse_expression(text)
        yield original_name(definition, head_of(node)), node


def original_name(home: Definition, dotted: str) -> str:
    imported = home.scope.file.members.get(dotted)
    return (isinstance(imported, Import) and imported.name) or dotted.rpartition(".")[2]


def has_decorator(definition: Definition, *names: str) -> bool:
    return any(name in names for name, _ in decorators_of(definition))


def _unfamiliar(definition: Definition) -> dict[str, ast.expr]:
    return {source_of(node): node for name, node in decorators_of(definition) if name not in _KEEP_THE_SIGNATURE}


def may_be_replaced(definition: Definition) -> bool:
    """Whether a decorator may have put something else in its place."""
    return any(wrapping_of(definition, node) is not Wrapping.ITSELF for node in _unfamiliar(definition).values())


def wrappings_only_of(definition: Definition, other: Definition) -> set[Wrapping]:
    """What the decorators do that the first definition has and the other lacks."""
    shared = _unfamiliar(other)
    return {wrapping_of(definition, node) for text, node in _unfamiliar(definition).items() if text not in shared}


def may_be_given_member(cls: Definition, earlier: Definition, name: str) -> bool:
    """Whether a decorator or a metaclass that the earlier class did not have may supply the member."""
    newcomers = class_builders(cls) - class_builders(earlier)
    decorators = dict(decorators_of(cls))
    return any(each not in decorators or may_add_member(cls, decorators[each], name) for each in newcomers)


def class_builders(cls: Definition) -> set[str]:
    """The decorators and the metaclass that may give a class members, or a constructor, which cannot be read."""
    metaclass = cls.declared.keywords.get("metaclass", "ABCMeta") if isinstance(cls.declared, Class) else "ABCMeta"
    decorators = {name for name, _ in decorators_of(cls) if name not in _KEEP_THE_SIGNATURE}
    return decorators if metaclass.endswith("ABCMeta") else decorators | {metaclass}


def is_property(definition: Definition) -> bool:
    is_method = isinstance(definition.declared, Function) and definition.parent is not None
    return is_method and any(_PROPERTY.fullmatch(name) for name, _ in decorators_of(definition))


def is_read_only(definition: Definition) -> bool:
    declared = definition.declared
    return isinstance(declared, Function) and not declared.has_setter and has_decorator(definition, *_READ_ONLY)


def is_abstract(definition: Definition) -> bool:
    return any(name.startswith("abstract") for name, _ in decorators_of(definition))


def is_static(definition: Definition) -> bool:
    return has_decorator(definition, "staticmethod", "abstractstaticmethod")


def needs_instance(definition: Definition) -> bool:
    on_class = is_static(definition) or has_decorator(definition, "classmethod", "abstractclassmethod")
    return definition.parent is not None and not definition.bound and not on_class


def is_command(definition: Definition) -> bool:
    """Its parameters are filled in by a command-line framework, so they are the `cli` surface's business."""
    return has_decorator(definition, "command", "group", "callback")
