"""A word that has changed, and the way in which that can reach other names."""

from enum import Flag, auto

from msgspec import Struct


class Reach(Flag):
    SAME_THING = auto()
    """It reaches its aliases and re-exports."""
    SUBCLASSES = auto()
    """It reaches subclasses and instances, which answer for what a private class or a dataclass gives them."""
    MEANING = auto()
    """It reaches all that mention it, since it stands for another type or value."""
    METHOD = auto()
    """It reaches `name = Class.method` and `name = instance.method`."""
    CLASS_CONSTANT = auto()
    """It reaches all that mention `Class.NAME`."""


class Lead(Struct, frozen=True):
    word: str
    reach: Reach
    origin: str = ""
    """For `MEANING`, the module that has the name."""

    @property
    def is_of_a_member(self) -> bool:
        return self.reach in (Reach.METHOD, Reach.CLASS_CONSTANT)
