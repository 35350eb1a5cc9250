"""The kinds of change that only Python has."""

from semver_bot._surfaces.kind import Kind

LEFT_ALL = Kind(
    "left-all",
    "breaking",
    "The name left `__all__`, so a star import no longer brings it, and type checkers call it private.",
    '__all__ = ["send"]\ndef send(): ...',
    "__all__ = []\ndef send(): ...",
    "Keep the name in `__all__`, and mark it deprecated.",
)
NOT_LOADED = Kind(
    "submodule-not-loaded",
    "breaking",
    "A package stopped importing a submodule, so importing the package is no longer enough to use it.",
    "from . import pages",
    "",
    "Go on importing it, or serve it from the package's `__getattr__`.",
)
PARAMETER_RENAMED = Kind(
    "parameter-renamed",
    "breaking",
    "Calls that pass the argument by name fail.",
    "def get(key): ...",
    "def get(name): ...",
    "Accept the old name too, and warn those who use it.",
)
PARAMETER_MOVED = Kind(
    "parameter-moved",
    "breaking",
    "A positional argument now lands in another parameter.",
    "def note(title, body=''): return body",
    "def note(title, tags='', body=''): return body",
    "Keep the order, and add new parameters at the end.",
)
PARAMETER_RESTRICTED = Kind(
    "parameter-restricted",
    "breaking",
    "A parameter that could be passed by position or by name now allows only one of the two.",
    "def split(text, sep=' '): ...",
    "def split(text, *, sep=' '): ...",
)
ASYNC_CHANGED = Kind(
    "async-changed",
    "breaking",
    "A call that gave its result must now be awaited, or the other way round.",
    "def count(): return 1",
    "async def count(): return 1",
    "Offer the new form under a new name.",
)
NEEDS_INSTANCE = Kind(
    "needs-instance",
    "breaking",
    "What could be used on the class now takes an instance.",
    "class Url:\n    @staticmethod\n    def parse(text): ...",
    "class Url:\n    def parse(self, text): ...",
)
TUPLE_RESIZED = Kind(
    "tuple-resized",
    "breaking",
    "A named tuple has more fields, so code that unpacks it fails.",
    "from typing import NamedTuple\nclass Peer(NamedTuple):\n    host: str",
    "from typing import NamedTuple\nclass Peer(NamedTuple):\n    host: str\n    port: int = 80",
)
MADE_UNHASHABLE = Kind(
    "made-unhashable",
    "breaking",
    "Instances can no longer be dictionary keys or members of a set.",
    "class Tag:\n    def __eq__(self, other): ...\n    def __hash__(self): return 1",
    "class Tag:\n    def __eq__(self, other): ...",
    "Keep `__hash__` beside `__eq__`.",
)
IMPLEMENTERS_MUST_ACCEPT = Kind(
    "implementers-must-accept",
    "breaking",
    "An abstract or protocol method takes a new argument, which callers' implementations do not accept.",
    "from typing import Protocol\nclass Sink(Protocol):\n    def write(self, text: str) -> None: ...",
    "from typing import Protocol\nclass Sink(Protocol):\n    def write(self, text: str, end: str = '') -> None: ...",
)
