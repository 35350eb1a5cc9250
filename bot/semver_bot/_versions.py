"""Versions, release tags and version branches."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from semver_bot._model import Bump

_NUMBERS = r"([0-9]{1,14})(?:\.([0-9]{1,14}))?(?:\.([0-9]{1,14}))?"
_LEADING = re.compile(rf"\s*[vV]?{_NUMBERS}")
_TAG = re.compile(rf"(?:[vV]|(?=[0-9]+\.)){_NUMBERS}")
_BRANCH = re.compile(
    r"(?:(?:release[/-]|stable/|maintenance/)v?|v|(?=[0-9]+\.))([0-9]{1,14})(?:\.([0-9]{1,14})(?:\.x)?|(?:\.x){0,2})"
)


class Version(NamedTuple):
    major: int
    minor: int = 0
    patch: int = 0

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}.{self.patch}"

    def bumped(self, bump: Bump) -> "Version":
        if bump == "major":
            return Version(self.major + 1)
        return Version(self.major, self.minor + 1) if bump == "minor" else self._replace(patch=self.patch + 1)

    def bump_since(self, earlier: "Version") -> Bump:
        return "major" if self.major != earlier.major else "minor" if self.minor != earlier.minor else "patch"


class Release(NamedTuple):
    version: Version
    tag: str


def parse_version(text: str | None) -> Version | None:
    """The numbers that a version starts with: 1.5.0 for `1.5.0.dev0`."""
    match = _LEADING.match(text or "")
    return _version(match) if match else None


def releases_among(tags: Iterable[str], prefix: str = "") -> list[Release]:
    """The final releases, oldest first. Of several tags for one version, the longest spelling stands."""
    matches = ((tag, _TAG.fullmatch(tag, len(prefix))) for tag in tags if tag.startswith(prefix))
    found = sorted((_version(match), tag.count("."), len(tag), tag) for tag, match in matches if match)
    return [Release(*pair) for pair in {version: tag for version, _, _, tag in found}.items()]


def branch_numbers(branch: str) -> tuple[int, ...]:
    """(1, 4) for `release/1.4.x`. Empty for a branch that is no version branch."""
    match = _BRANCH.fullmatch(branch)
    return tuple(int(number) for number in match.groups() if number) if match else ()


def _version(match: re.Match[str]) -> Version:
    return Version(*(int(number or 0) for number in match.groups()))
