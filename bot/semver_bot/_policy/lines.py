"""Which release a branch is judged against, and what its line accepts."""

from collections.abc import Callable, Collection, Sequence
from fnmatch import fnmatchcase

from msgspec import Struct

from semver_bot._model import Bump, Line
from semver_bot._policy.releases import Releases
from semver_bot._policy.schema import Policy
from semver_bot._versions import Release, Spelling, Version, parse_version


class ReleaseLine(Struct, frozen=True, kw_only=True):
    """Where a branch stands among a package's releases."""

    name: Line
    history: Sequence[Release]
    """The releases up to the one that is the baseline, oldest first."""
    before_1_0: bool
    spelling: Spelling = Spelling()
    minors_take_breaks: bool = False
    """The project promises something other than strict SemVer."""
    branch_numbers: tuple[int, ...] = ()
    """(1, 4) where the branch is `1.4.x`."""
    upcoming_major: int = 0
    """The major version of its next release."""
    is_release_merge: bool = False
    """The pull request brings a next-major branch into this one."""

    @property
    def release(self) -> Release | None:
        return self.history[-1] if self.history else None

    @property
    def version(self) -> Version | None:
        return self.history[-1].version if self.history else None

    @property
    def accepts_breaks(self) -> bool:
        if self.name == "minor":
            return self.before_1_0 or self.minors_take_breaks
        return self.name == "next-major"

    @property
    def break_bump(self) -> Bump:
        is_minor_enough = self.before_1_0 or (self.minors_take_breaks and self.name != "next-major")
        return "minor" if is_minor_enough else "major"


def line_of(
    target: str, source: str, releases: Releases, policy: Policy, contained: Callable[[], Collection[str]]
) -> ReleaseLine:
    """`source` is empty for a fork, whose branch names prove nothing. `contained` gives the tags within the target."""
    final = releases.final
    highest_major = final[-1].version.major if final else None
    plausible_majors = {each.version.major + step for each in final for step in (0, 1)}

    def numbers_of(branch: str) -> tuple[int, ...]:
        return releases.spelling.branch_numbers(branch, plausible_majors)

    def is_above_all(major: int) -> bool:
        return highest_major is not None and major > highest_major

    def is_named_next(branch: str) -> bool:
        is_listed = any(fnmatchcase(branch, glob) for glob in policy.next_major_branches)
        return bool(branch) and (is_listed or any(map(is_above_all, numbers_of(branch)[:1])))

    numbers = numbers_of(target)
    if target == "stable":
        tags = contained()
        selected = [each for each in final if each.tag in tags]
    else:
        selected = [each for each in final if numbers and each.version[: len(numbers)] == numbers]
    history = final[: final.index(selected[-1]) + 1] if selected else final

    declared = parse_version(releases.identity.version)
    # Go declares no version, but an import path that ends in /v2 says as much as `2.0.0.dev0`.
    declared_major = declared.major if declared else releases.identity.path_major
    is_patch_line = bool(selected) and len(numbers) == 2
    is_declared_next = not is_patch_line and is_above_all(declared_major)
    is_release_merge = is_named_next(source) and not (selected and numbers)
    name: Line = "patch" if is_patch_line else "minor"
    if is_named_next(target) or is_declared_next or is_release_merge:
        name = "next-major"
    current = history[-1].version if history else declared or Version(0)
    upcoming_major = current.major
    if name == "next-major":
        upcoming_major = max(current.major + 1, declared_major, *numbers[:1], *numbers_of(source)[:1])
    return ReleaseLine(
        upcoming_major=upcoming_major,
        name=name,
        history=history,
        spelling=releases.spelling,
        before_1_0=current.major == 0,
        minors_take_breaks=policy.versioning != "semver",
        branch_numbers=numbers,
        is_release_merge=is_release_merge and not is_named_next(target),
    )
