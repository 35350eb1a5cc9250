"""Ranges of versions, as npm spells them."""

import re

from semver_bot._versions import parse_version

_BOUND = re.compile(r"(<=?|!=|\s-\s)?\s*[=v]*(\d[\w.*]*)")


def oldest_in(requirement: str) -> tuple[int, ...] | None:
    choices = [_BOUND.findall(choice) for choice in requirement.split("||")]
    lower_bounds = ([parse_version(number) for upper, number in bounds if not upper] for bounds in choices)
    oldest = min((max(filter(None, bounds)) for bounds in lower_bounds if any(bounds)), default=None)
    return oldest and (oldest.major, oldest.minor, oldest.patch)
