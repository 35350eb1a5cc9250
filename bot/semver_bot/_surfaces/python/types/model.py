"""Types in one normal form, whichever way they were spelled."""

from msgspec import Struct

from semver_bot._surfaces.python.resolving.targets import Definition, External


class Nominal(Struct, frozen=True):
    """A class with its type arguments. A tuple of any length has `REST` as its last."""

    of: Definition | External
    arguments: tuple["Type", ...] = ()


class Union(Struct, frozen=True):
    members: tuple["Type", ...]


class Exactly(Struct, frozen=True):
    """`None`, or one value of a `Literal`."""

    text: str
    cls: "Type"


class Callback(Struct, frozen=True):
    parameters: tuple["Type", ...] | None
    result: "Type"


class TypeVariable(Struct, frozen=True):
    name: str
    bound: "Type | None"


class Unread(Struct, frozen=True):
    text: str


Type = Nominal | Union | Exactly | Callback | TypeVariable | Unread

ANY = Unread("Any")
REST = Unread("...")
NEVER = Union(())
NONE = Exactly("None", Nominal(External("types.NoneType")))


def builtin(name: str) -> Nominal:
    return Nominal(External(f"builtins.{name}"))


def members_of(type_: Type) -> tuple[Type, ...]:
    return type_.members if isinstance(type_, Union) else (type_,)


def parts_of(type_: Type) -> tuple[Type, ...]:
    """The types directly inside it."""
    match type_:
        case Nominal(arguments=inner) | Union(members=inner):
            return inner
        case Callback(parameters=parameters, result=result):
            return (*(parameters or ()), result)
        case TypeVariable(bound=bound) if bound:
            return (bound,)
    return ()


def union(*types: Type) -> Type:
    members = tuple(dict.fromkeys(member for each in types for member in members_of(each)))
    return members[0] if len(members) == 1 else Union(members)


def spell(type_: Type) -> str:
    match type_:
        case Nominal(of=of, arguments=arguments):
            name = of.name.rpartition(".")[2]
            return f"{name}[{', '.join(map(spell, arguments))}]" if arguments else name
        case Union(members=members):
            return " | ".join(map(spell, members)) or "Never"
        case Exactly(text=text):
            return text if type_ == NONE else f"Literal[{text}]"
        case Callback(parameters=parameters, result=result):
            inputs = "..." if parameters is None else f"[{', '.join(map(spell, parameters))}]"
            return f"Callable[{inputs}, {spell(result)}]"
        case TypeVariable(name=name):
            return name
    return type_.text
