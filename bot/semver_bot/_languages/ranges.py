"""Ranges of versions, as npm spells them."""

from typing import NamedTuple

from semver_bot._patterns import lazy_pattern
from semver_bot._versions import parse_version

Numbers = tuple[int, int, int]

_LOWEST: Numbers = (0, 0, 0)
_UNBOUNDED: Numbers = (10**30, 0, 0)
_NUMBER = r"(\d{1,20}|[xX*])"
_COMPARATOR = lazy_pattern(rf"([<>]=?|~>?|\^|)=?v?{_NUMBER}(?:\.{_NUMBER})?(?:\.{_NUMBER}(?:[-+][\w.+-]+)?)?")
_HYPHEN = lazy_pattern(r"(\S+) - (\S+)")
_SPACE_AFTER_AN_OPERATOR = lazy_pattern(r"(?<=[<>=~^]) ")
_BOUND = lazy_pattern(r"(<=?|!=|\s-\s)?\s*[=v]*(\d[\w.*]*)")


class Interval(NamedTuple):
    start: Numbers
    end: Numbers
    """The first version that is no longer in it."""


def admitted_by(requirement: str) -> list[Interval] | None:
    """The releases that a range admits, lowest first. None if it is no range: a tag, a URL, `workspace:*`.

    A pre-release in a bound stands for its release.
    """
    intervals = []
    for choice in requirement.split("||"):
        spaced = _SPACE_AFTER_AN_OPERATOR.sub("", " ".join(choice.split()))
        if hyphenated := _HYPHEN.fullmatch(spaced):
            spaced = f">={hyphenated[1]} <={hyphenated[2]}"
        start, end = _LOWEST, _UNBOUNDED
        for comparator in spaced.split():
            if (interval := _interval(comparator)) is None:
                return None
            start, end = max(start, interval.start), min(end, interval.end)
        if start < end:
            intervals.append(Interval(start, end))
    return sorted(intervals)


def oldest_admitted(requirement: str) -> Numbers | None:
    intervals = admitted_by(requirement)
    return intervals[0].start if intervals else None


def first_dropped(old: str, new: str) -> Numbers | None:
    """The lowest version that one range admits and another does not. None also where either cannot be read."""
    before, after = admitted_by(old), admitted_by(new)
    if before is None or after is None:
        return None
    for wanted in before:
        reached = wanted.start
        for offered in after:
            if offered.start <= reached < offered.end:
                reached = offered.end
        if reached < wanted.end:
            return reached
    return None


def _interval(comparator: str) -> Interval | None:
    if (match := _COMPARATOR.fullmatch(comparator)) is None:
        return None
    operator, *parts = match.groups()
    given: list[int] = []
    for part in parts:
        if not (part and part.isdigit()):
            break
        given.append(int(part))
    start, after = _padded(given), _following(given)
    match operator:
        case ">=":
            return Interval(start, _UNBOUNDED)
        case ">":
            return Interval(after, _UNBOUNDED)
        case "<=":
            return Interval(_LOWEST, after)
        case "<":
            return Interval(_LOWEST, start)
        case "~" | "~>":
            return Interval(start, _following(given[:2]))
        case "^":
            first_nonzero = next((at for at, number in enumerate(given) if number), len(given))
            return Interval(start, _following(given[: first_nonzero + 1]))
    return Interval(start, after)


def _padded(given: list[int]) -> Numbers:
    major, minor, patch = (*given, 0, 0, 0)[:3]
    return major, minor, patch


def _following(given: list[int]) -> Numbers:
    """The first version that does not start with these numbers."""
    return _padded([*given[:-1], given[-1] + 1]) if given else _UNBOUNDED


def oldest_in(requirement: str) -> tuple[int, ...] | None:
    choices = [_BOUND.findall(choice) for choice in requirement.split("||")]
    lower_bounds = ([parse_version(number) for upper, number in bounds if not upper] for bounds in choices)
    oldest = min((max(filter(None, bounds)) for bounds in lower_bounds if any(bounds)), default=None)
    return oldest and (oldest.major, oldest.minor, oldest.patch)
