"""Rules about the version that a project gives itself, in its manifest or in its import path."""

from collections.abc import Iterator

from semver_bot._findings import Finding
from semver_bot._judgement import Breach, WayOut
from semver_bot._languages.language import PathMajor
from semver_bot._languages.registry import path_major
from semver_bot._model import highest
from semver_bot._policy.blame import merges_that_brought
from semver_bot._policy.facts import Facts, symbols_of, with_impact
from semver_bot._policy.rule import rule
from semver_bot._policy.ways_out import acceptance, narrower_promise, other_versioning
from semver_bot._text import cut, in_words, listing
from semver_bot._versions import parse_version

_MODULE_PATH_MAJOR = "module-path-major"


@rule("version-too-low")
def version_too_low(facts: Facts) -> Iterator[Breach]:
    """A pull request that sets the version sets one that covers all changes since the release.

    Use the version that `semver-bot next-version` prints, or a higher one.
    """
    release = facts.line.release
    if release is None or facts.policy.versioning == "calendar":
        return
    version = parse_version(facts.newly_declared_version)
    if version is None:
        return
    findings = facts.findings_since_release
    bump = highest([facts.bump, *(finding.bump for finding in findings)])
    needed = release.version.bumped(bump) if findings or facts.declares_break else release.version
    if version >= needed:
        return
    causes = [finding for finding in findings if finding.bump == bump]
    because = f", because of {listing(symbols_of(causes))}" if causes else ""
    message = (
        f"The version is set to {facts.newly_declared_version}, "
        f"and the changes since `{release.tag}` call for {needed}{because}."
    )
    merges = [f"`{merge.id[:7]}` ({cut(merge.subject, 50)})" for merge in merges_that_brought(facts, causes)]
    yield Breach(
        symbols=symbols_of(causes),
        message=f"{message} That was merged in {in_words(merges)}." if merges else message,
        fix=f"Set the version to {needed} or higher.",
        way_out=_lower_version(facts, causes, is_raised=version > release.version),
    )


def _lower_version(facts: Facts, causes: list[Finding], *, is_raised: bool) -> WayOut | None:
    breaks = with_impact("breaking", causes)
    if way_out := narrower_promise(facts, breaks) or other_versioning(facts, breaks) or acceptance(facts, breaks):
        return way_out
    if breaks and facts.line.break_bump == "major":
        return WayOut("If a minor release may have breaks", 'versioning = "deprecate-first"')
    if is_raised and causes and causes == with_impact("addition", causes):
        return WayOut("If a patch release may add to the API", '[rules]\nversion-too-low = "warn"')
    return None


@rule(_MODULE_PATH_MAJOR)
def module_path_major(facts: Facts) -> Iterator[Breach]:
    """From v2 on, a Go module's path ends in its major version, and the go command refuses a tag that disagrees.

    Change the path in go.mod and in the module's own imports, at the latest when the next major is merged.
    """
    if (wrong := _wrong_path(facts)) is None:
        return
    path, major = wrong
    before = path_major(facts.scope.package.within(facts.base))
    if facts.line.is_release_merge or before is None or before.majors != path.majors:
        yield Breach(
            message=f"`{facts.pull.target}` will release v{major}, which the module path `{path.path}` cannot carry.",
            fix=f"Make the path `{path.spelled_for(major)}`, or target the branch of the major version that it names.",
        )


def path_still_to_move(facts: Facts) -> Iterator[Finding]:
    """A notice for a break on a next-major line whose import path is still the old major's."""
    if not facts.major_breaks or facts.line.name != "next-major" or facts.line.is_release_merge:
        return
    if wrong := _wrong_path(facts):
        path, major = wrong
        yield Finding(
            surface="packaging",
            symbol=path.path,
            sort="module",
            kind=_MODULE_PATH_MAJOR,
            event="changed",
            impact="notice",
            bump="patch",
            path=facts.scope.package.within(facts.head).root + path.declared_in,
            line=1,
            message=f"Before v{major} is released, the module path has to become `{path.spelled_for(major)}`.",
            before=path.path,
            after=path.path,
            whole=(path.path, path.path),
        )


def _wrong_path(facts: Facts) -> tuple[PathMajor, int] | None:
    """The head's import path and the major that the line will release, where the two disagree."""
    line = facts.line
    if line.version is None or not facts.scope.snapshots.touched:
        return None
    path = path_major(facts.scope.package.within(facts.head))
    major = line.upcoming_major
    return (path, major) if path and major not in path.majors else None
