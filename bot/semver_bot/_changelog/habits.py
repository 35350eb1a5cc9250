"""The ways of a project's changelog that only its policy can tell."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal

from msgspec import Struct

from semver_bot._text import folded

Section = Literal["added", "changed", "deprecated", "fixed", "security"]
"""Removed and Breaking count as `changed`: no rule tells them apart."""


class Habits(Struct, frozen=True):
    path: str | None = None
    own_titles: Mapping[Section, Sequence[str]] = {}
    """The project's own headings and fragment types, beside the usual ones."""

    def sections_of(self, title: str) -> set[Section]:
        listed = ((section, own) for section, titles in self.own_titles.items() for own in titles)
        return {section for section, own in listed if _plain(own) == _plain(title)}


def _plain(title: str) -> str:
    return folded(re.sub(r":[a-z_]+:|[\W_]+", " ", title))
