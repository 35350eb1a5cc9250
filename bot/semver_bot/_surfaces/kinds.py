"""The kinds of change that several surfaces share. Their examples are in Python."""

from semver_bot._surfaces.kind import Kind

REMOVED = Kind(
    "removed", "breaking", "A public name is gone.", "def send(): ...", "", "Keep the old name, and mark it deprecated."
)
MADE_INTERNAL = Kind(
    "made-internal",
    "breaking",
    "A public name was marked internal, which withdraws it.",
    "def send(): ...",
    'def send():\n    """@internal"""',
    "Mark it deprecated now, and internal in the next major version.",
)
KIND_CHANGED = Kind(
    "kind-changed",
    "breaking",
    "The name now stands for another sort of thing, which cannot be used in the same way.",
    "def limit(): ...",
    "limit = 10",
    "Give the new thing a new name.",
)
PARAMETER_REMOVED = Kind(
    "parameter-removed",
    "breaking",
    "Calls that pass the argument fail.",
    "def send(text, retries=0): ...",
    "def send(text): ...",
    "Go on accepting the parameter, and warn those who pass it.",
)
PARAMETER_REQUIRED = Kind(
    "parameter-required",
    "breaking",
    "A parameter is new or lost its default, so calls that leave it out fail.",
    "def send(text): ...",
    "def send(text, channel): ...",
    "Make the parameter optional.",
)
PARAMETER_TYPE_CHANGED = Kind(
    "parameter-type-changed",
    "breaking",
    "A parameter no longer accepts all that it did.",
    "def send(text: str | None) -> None: ...",
    "def send(text: str) -> None: ...",
    "Go on accepting the old type too.",
)
RETURN_TYPE_CHANGED = Kind(
    "return-type-changed",
    "breaking",
    "The result may be something that callers were not told to expect.",
    "def find() -> str: ...",
    "def find() -> str | None: ...",
    "Offer the new result under a new name.",
)
TYPE_CHANGED = Kind(
    "type-changed",
    "breaking",
    "A variable, field or type alias no longer fits where it was used.",
    "class Reply:\n    status: int",
    "class Reply:\n    status: str",
)
OVERLOAD_REMOVED = Kind(
    "overload-removed",
    "breaking",
    "One declared form of the call is gone.",
    "from typing import overload\n@overload\ndef half(x: int) -> int: ...\n@overload\ndef half(x: str) -> str: ...\n"
    "def half(x): ...",
    "def half(x: int) -> int: ...",
)
DEFAULT_CHANGED = Kind(
    "default-changed",
    "breaking",
    "A caller that leaves the value out now gets another one.",
    "def wait(seconds=30): return seconds",
    "def wait(seconds=5): return seconds",
    "Keep the old default, and let callers choose the new one.",
)
ENUM_VALUE_CHANGED = Kind(
    "enum-value-changed",
    "breaking",
    "Values that were stored or sent no longer map to the member.",
    "from enum import Enum\nclass State(Enum):\n    DONE = 1",
    "from enum import Enum\nclass State(Enum):\n    DONE = 2",
    "Keep the old values, and add new members at the end.",
)
MADE_READ_ONLY = Kind(
    "made-read-only",
    "breaking",
    "It can no longer be assigned.",
    "class Fan:\n    speed = 1",
    "class Fan:\n    @property\n    def speed(self): ...",
)
BASE_REMOVED = Kind(
    "base-removed",
    "breaking",
    "The type is no longer a subtype of one that callers test for, catch or pass it as.",
    "class BadFrame(ValueError): ...",
    "class BadFrame(Exception): ...",
    "Keep the old base beside the new one.",
)
MEMBER_REQUIRED = Kind(
    "member-required",
    "breaking",
    "Callers who implement or build the type must now supply another member.",
    "from abc import ABC\nclass Store(ABC): ...",
    "from abc import ABC, abstractmethod\nclass Store(ABC):\n    @abstractmethod\n    def put(self): ...",
    "Make the new member optional, or give it a default.",
)
MADE_FINAL = Kind(
    "made-final",
    "breaking",
    "It can no longer be subclassed, overridden or implemented.",
    "class Codec: ...",
    "from typing import final\n@final\nclass Codec: ...",
)
DEPRECATED = Kind(
    "deprecated",
    "deprecation",
    "It still works, but is newly marked to go.",
    "def send(): ...",
    'import warnings\ndef send():\n    warnings.warn("Use post instead.", DeprecationWarning)',
)
ADDED = Kind("added", "addition", "A public name is new.", "", "def send(): ...")
EXTENDED = Kind(
    "extended",
    "addition",
    "It accepts something new, such as an optional parameter, and all that it did.",
    "def send(text): ...",
    "def send(text, retries=0): ...",
)
VALUE_CHANGED = Kind(
    "value-changed",
    "notice",
    "A constant has another value. Callers who use it by name keep working.",
    "LIMIT = 10",
    "LIMIT = 20",
)
UNDECIDED = Kind(
    "undecided",
    "notice",
    "Something changed, and reading alone proves neither that it breaks nor that it is safe.",
    "import httpx\ndef fetch() -> httpx.Response: ...",
    "import requests\ndef fetch() -> requests.Response: ...",
)
