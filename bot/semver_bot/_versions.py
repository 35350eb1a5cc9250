"""Versions, and the ways in which projects spell them in tags and branches."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from msgspec import Struct

from semver_bot._model import Bump
from semver_bot._patterns import lazy_pattern

_REMEMBERED_TAGS = 4096
_NUMBER = "[0-9]{1,14}"
_LEADING_NUMBERS = lazy_pattern(rf"\s*[vV]?(?:{_NUMBER}!)?({_NUMBER})(?:\.({_NUMBER}))?(?:\.({_NUMBER}))?")
_VERSION_IN_TAG = lazy_pattern(
    rf"""(?x)
    (?P<v> [vV]\.? )?
    (?: (?P<epoch> {_NUMBER} ) ! )?
    (?P<numbers> {_NUMBER} (?: [._] {_NUMBER} ){{0,3}} )
    (?: \.post (?P<post> {_NUMBER} ) )?
    (?P<suffix> [^+]* )
    (?: \+ .+ )?
    """
)
_PRE_RELEASE = lazy_pattern(r"(?i)-.+|[._]?(?:a|b|c|rc|alpha|beta|pre|preview|dev)[._-]?\d*(?:\.dev\d*)?")
_NUMBERS_IN_BRANCH = lazy_pattern(
    rf"(?<![a-z0-9])(?P<v>v)?(?P<major>{_NUMBER})(?:[._-](?P<minor>{_NUMBER}))?(?P<x>(?:[._-]x){{1,2}})?(?![a-z0-9])"
)
_TAG_WORDS = ("rel", "release", "version")
_BRANCH_WORDS = {
    *_TAG_WORDS,
    *("releases", "branch", "stable", "maint", "maintenance", "support", "series", "lts", "line", "ver"),
}


class Version(NamedTuple):
    major: int
    minor: int = 0
    patch: int = 0

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}.{self.patch}"

    def bumped(self, bump: Bump) -> "Version":
        if bump == "major":
            return Version(self.major + 1)
        if bump == "minor":
            return Version(self.major, self.minor + 1)
        return Version(self.major, self.minor, self.patch + 1)

    def bump_since(self, earlier: "Version") -> Bump:
        if self.major != earlier.major:
            return "major"
        return "minor" if self.minor != earlier.minor else "patch"


class Release(Struct, frozen=True):
    """A tag that spells a version."""

    tag: str
    numbers: tuple[int, ...]
    epoch: int = 0
    post: int = -1
    is_final: bool = True

    @property
    def version(self) -> Version:
        return Version(*self.numbers[:3])

    @property
    def rank(self) -> tuple[int, ...]:
        """Orders releases as PEP 440 does. Two spellings of one version rank the same."""
        padded = (*self.numbers, 0, 0, 0)[:4]
        return (self.epoch, *padded, self.post)


class Spelling(Struct, frozen=True):
    """What may stand before the numbers in one package's tags and branches."""

    tag_prefix: str = ""
    names: tuple[str, ...] = ()
    """The names under which the package is published."""

    def release_in(self, tag: str) -> Release | None:
        """The release or pre-release of this package that the tag spells."""
        for rest in self._without_lead(tag):
            if release := _release(tag, rest):
                return release
        return None

    def _without_lead(self, tag: str) -> Iterable[str]:
        if tag.startswith(self.tag_prefix):
            rest = tag.removeprefix(self.tag_prefix)
            yield rest
            yield from _after_one_of(_TAG_WORDS, rest)
        yield from _after_one_of(self._own_names(), tag)

    def _own_names(self) -> list[str]:
        """`@scope/name` is also tagged as `name`."""
        return [spelling for name in self.names for spelling in (name, name.rpartition("/")[2])]

    def branch_numbers(self, branch: str, majors: Iterable[int]) -> tuple[int, ...]:
        """(1, 4) for `release/1.4.x`, and nothing for any other branch. A lone number must be among the `majors`."""
        text = _normalised(branch)
        leads = filter(None, (_normalised(lead).strip("-/@") for lead in (self.tag_prefix, *self._own_names())))
        for lead in sorted(leads, key=len, reverse=True):
            text = re.sub(rf"(?<![a-z0-9]){re.escape(lead)}(?![a-z])", "/", text)
        found = _NUMBERS_IN_BRANCH.search(text)
        if found is None:
            return ()
        other_words = re.findall(r"[^\W_]+", f"{text[: found.start()]} {text[found.end() :]}")
        if not _BRANCH_WORDS.issuperset(other_words):
            return ()
        major = int(found["major"])
        if found["minor"]:
            return (major, int(found["minor"]))
        return (major,) if found["v"] or found["x"] or major in majors else ()


def parse_version(text: str | None) -> Version | None:
    """The numbers that a version starts with: 1.5.0 for `1.5.0.dev0`."""
    match = _LEADING_NUMBERS.match(text or "")
    return Version(*(int(number or 0) for number in match.groups())) if match else None


def version_at_the_end(text: str) -> Version | None:
    """The version in a tag of any prefix: 4.2.0 for `s3-v4.2.0`."""
    dotted = re.search(r"[0-9]+(?:\.[0-9]+)+", text) or re.search(r"[0-9]+(?:_[0-9]+)*$", text)
    return parse_version(dotted[0].replace("_", ".")) if dotted else None


def is_final(version: str) -> bool:
    """Whether a declared version could be released as it stands, unlike `1.5.0.dev0`."""
    release = _release(version, f"v{version.strip().lstrip('vV')}")
    return release is not None and release.is_final


def oldest_first(releases: Iterable[Release]) -> list[Release]:
    """Of several tags for one version, the longest spelling stands."""
    ordered = sorted(releases, key=lambda release: (release.rank, len(release.numbers), len(release.tag), release.tag))
    return list({release.rank: release for release in ordered}.values())


@lru_cache(_REMEMBERED_TAGS)
def _release(tag: str, version: str) -> Release | None:
    match = _VERSION_IN_TAG.fullmatch(version)
    if match is None or (match["suffix"] and not _PRE_RELEASE.fullmatch(match["suffix"])):
        return None
    numbers = tuple(map(int, re.split("[._]", match["numbers"])))
    if len(numbers) == 1 and not match["v"]:
        return None
    return Release(tag, numbers, int(match["epoch"] or 0), int(match["post"] or -1), is_final=not match["suffix"])


def _after_one_of(words: Iterable[str], tag: str) -> Iterable[str]:
    normalised = _normalised(tag)
    for word in map(_normalised, words):
        if normalised.startswith((f"{word}-", f"{word}/", f"{word}@")):
            yield tag[len(word) + 1 :]


def _normalised(name: str) -> str:
    """Package names are the same in any case, and with any of `-_.` between their words."""
    return name.lower().replace("_", "-").replace(".", "-")
