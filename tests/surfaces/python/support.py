"""Python packages from a line or two of source."""

import re
from textwrap import dedent

from tests.surfaces import support

_KNOWN_MODULES = "abc asyncio attr attrs collections dep enum ext functools importlib io logging os sys warnings"
_KNOWN_NAMES = {
    "abc": "ABC abstractmethod",
    "collections": "namedtuple",
    "collections.abc": "AsyncIterator Awaitable Callable Coroutine Generator Iterable Iterator Mapping Sequence Sized",
    "contextlib": "asynccontextmanager contextmanager",
    "dataclasses": "InitVar KW_ONLY dataclass field",
    "enum": "Enum Flag IntEnum StrEnum auto",
    "pydantic": "BaseModel Field",
    "typing": "TYPE_CHECKING Annotated Any ClassVar Final Generic Literal NamedTuple NewType NotRequired Optional "
    "Protocol Required Self TypeAlias TypedDict TypeVar Union Unpack final overload runtime_checkable",
    "typing_extensions": "deprecated",
}
_IMPORTS = {
    **{name: f"import {name}" for name in _KNOWN_MODULES.split()},
    **{name: f"from {module} import {name}" for module, names in _KNOWN_NAMES.items() for name in names.split()},
}


def package(source):
    """From the text of `lib/__init__.py`, or texts by their path in `lib`. Well-known imports are filled in."""
    files = {"__init__.py": ""} | ({"__init__.py": source} if isinstance(source, str | bytes) else source)
    return {f"lib/{path}": with_imports(text) for path, text in files.items() if text is not None}


def with_imports(text):
    if isinstance(text, bytes):
        return text
    text = dedent(text)
    imported = " ".join(re.findall(r"import .*", text))
    words = sorted(set(re.findall(r"(?<![.\w])\w+", text)) - set(re.findall(r"\w+", imported)))
    imports = "; ".join(_IMPORTS[word] for word in words if word in _IMPORTS)
    return f"{imports}\n{text}\n" if imports and not text.startswith('"') else f"{text}\n"


def using(definitions, *texts):
    """Each text, after those of the definitions that any of them needs."""
    needed = ""
    for definition in reversed(re.split(r"\n(?=\S)", definitions.strip())):
        name = re.match(r"(?:class |def |import .*?|from .* import )?(\w+)(?=[(:]| =|$)", definition)[1]
        if re.search(rf"\b{name}\b", " ".join((needed, *texts))):
            needed = f"{definition}\n{needed}"
    return [needed + text for text in texts]


def changes(old, new, **settings):
    """Where both are maps, `new` needs only the files that differ, with None for one that is deleted."""
    new = old | new if isinstance(old, dict) and isinstance(new, dict) else new
    return support.compare("python", package(old), package(new), **settings)


def rows(old, new, **settings):
    """The changes as `symbol kind`, with the package's name left out."""
    found = changes(old, new, **settings)
    return ", ".join(sorted(f"{change.symbol.removeprefix('lib.')} {change.kind}" for change in found))


def in_class(*members, header="class C"):
    return f"{header}:\n" + "".join(f" {line}\n" for member in members or ["pass"] for line in member.split("\n"))


def api(source, **settings):
    return support.api_of("python", package(source), **settings)
