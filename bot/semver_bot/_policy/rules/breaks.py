"""Rules about where a change may land, and who has to say so."""

from collections.abc import Iterator

from semver_bot._model import Violation
from semver_bot._policy.case import Case, symbols_of
from semver_bot._policy.rule import rule
from semver_bot._text import listing


@rule("break-needs-label")
def break_needs_label(case: Case) -> Iterator[Violation]:
    """A break must be deliberate, and the label is how a maintainer says so.

    Keep the old form working, or add the label (`api-break` by default).
    """
    if case.major_breaks and case.policy.label and not case.has_label(case.policy.label):
        symbols = symbols_of(case.major_breaks)
        yield Violation(
            symbols=symbols,
            message=f"This breaks {listing(symbols)}, and does not have the `{case.policy.label}` label.",
            fix=f"Keep the old form working, or add the `{case.policy.label}` label.",
        )


@rule("break-needs-next-major")
def break_needs_next_major(case: Case) -> Iterator[Violation]:
    """A break may only land on a branch that leads to a new major version, or before 1.0 to a new minor one.

    Target the next-major branch. If the target is that branch, list it in `next-major-branches`.
    """
    is_claimed = case.declares_break or (case.breaks and case.has_label(case.policy.label))
    if case.standing.accepts_breaks or not (case.major_breaks or is_claimed):
        return
    avoid = "Keep the old form working" if case.major_breaks else f"Remove the `{case.policy.label}` label"
    if case.standing.before_1_0:
        way = "target the branch of the next minor release."
    else:
        version = case.standing.version
        branches = [*case.policy.next_major_branches[:1], *([f"v{version.major + 1}"] if version else [])]
        way = f"target a next-major branch ({' or '.join(f'`{branch}`' for branch in branches) or 'none is listed'})."
        if case.standing.line == "minor":
            way += f" If `{case.pull.target}` is that branch, list it in the policy's `next-major-branches`."
    yield Violation(
        symbols=symbols_of(case.major_breaks),
        message=f"`{case.pull.target}` leads to a {case.standing.line} release, which takes no breaks.",
        fix=f"{avoid}, or {way}",
    )


@rule("patch-line-only")
def patch_line_only(case: Case) -> Iterator[Violation]:
    """A patch release only fixes: it has no additions, deprecations, raised runtime or breaks of any tier.

    Leave those parts out, or target the branch of the next minor release.
    """
    major = set(case.major_breaks)
    symbols = symbols_of(change for change in case.changes if change.bump != "patch" and change not in major)
    if symbols and case.standing.line == "patch":
        yield Violation(
            symbols=symbols,
            message=f"`{case.pull.target}` only takes fixes, and changing {listing(symbols)} needs a minor release.",
            fix="Leave that out, or target the branch of the next minor release.",
        )
