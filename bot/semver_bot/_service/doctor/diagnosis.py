"""One line of the doctor's report."""

from typing import Literal

from msgspec import Struct


class Diagnosis(Struct, frozen=True):
    state: Literal["ok", "note", "FAULT"]
    part: str
    text: str
    """What was found and, unless all is well, the cure."""


def ok(part: str, text: str) -> Diagnosis:
    return Diagnosis("ok", part, text)


def note(part: str, text: str) -> Diagnosis:
    return Diagnosis("note", part, text)


def fault(part: str, text: str) -> Diagnosis:
    return Diagnosis("FAULT", part, text)
