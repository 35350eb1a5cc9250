"""Which release a branch is judged against, and what its line accepts."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from msgspec import Struct

from semver_bot._model import Bump, Line
from semver_bot._policy.schema import Policy
from semver_bot._versions import Release, Version, branch_numbers


class Standing(Struct, frozen=True):
    """Where a branch stands among a package's releases."""

    line: Line
    history: Sequence[Release]
    """The releases up to the one that is the baseline, oldest first."""
    before_1_0: bool

    @property
    def release(self) -> Release | None:
        return self.history[-1] if self.history else None

    @property
    def version(self) -> Version | None:
        return self.history[-1].version if self.history else None

    @property
    def accepts_breaks(self) -> bool:
        return self.line == "next-major" or (self.line == "minor" and self.before_1_0)

    @property
    def break_bump(self) -> Bump:
        return "minor" if self.before_1_0 else "major"


def standing_of(
    target: str, source: str, releases: Sequence[Release], declared: Version | None, policy: Policy
) -> Standing:
    """`source` is empty for a fork, whose branch names prove nothing. `declared` is the target's own version."""
    numbers = branch_numbers(target)
    selected = [each for each in releases if numbers and each.version[: len(numbers)] == numbers]
    history = releases[: releases.index(selected[-1]) + 1] if selected else releases

    def is_above_all(major: int) -> bool:
        return bool(releases) and major > releases[-1].version.major

    def is_named_next(branch: str) -> bool:
        is_listed = any(fnmatchcase(branch, glob) for glob in policy.next_major_branches)
        return bool(branch) and (is_listed or any(map(is_above_all, branch_numbers(branch)[:1])))

    line: Line = "patch" if selected and len(numbers) == 2 else "minor"
    is_declared_next = line == "minor" and declared and is_above_all(declared.major)
    if is_named_next(target) or is_declared_next or (is_named_next(source) and not selected):
        line = "next-major"
    return Standing(line, history, (history[-1].version if history else declared or Version(0)).major == 0)
