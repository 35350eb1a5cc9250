"""Rules about where a change may land, and who has to say so."""

from collections.abc import Iterator

from semver_bot._judgement import Breach, WayOut
from semver_bot._policy.facts import Facts, symbols_of
from semver_bot._policy.rule import rule
from semver_bot._policy.warning import has_run_its_time
from semver_bot._policy.ways_out import acceptance, narrower_promise, other_versioning, toml_value
from semver_bot._text import listing


@rule("break-needs-label")
def break_needs_label(facts: Facts) -> Iterator[Breach]:
    """A break must be deliberate, and the label is how a maintainer says so. Where `versioning` is not `semver`, a
    removal whose deprecation has run its time needs none.

    Keep the old form working, or add the label (`api-break` by default).
    """
    label, breaks = facts.policy.label, facts.major_breaks
    if not label or facts.has_label(label):
        return
    if facts.line.minors_take_breaks:
        breaks = [finding for finding in breaks if not has_run_its_time(facts, finding)]
    if breaks:
        yield Breach(
            symbols=symbols_of(breaks),
            message=f"This breaks {listing(symbols_of(breaks))}, and does not have the `{label}` label.",
            fix=f"Keep the old form working, or add the `{label}` label.",
            way_out=narrower_promise(facts, breaks) or other_versioning(facts, breaks) or acceptance(facts, breaks),
        )


@rule("break-needs-next-major")
def break_needs_next_major(facts: Facts) -> Iterator[Breach]:
    """A break may only land on a branch that leads to a new major version. Before 1.0, or where `versioning` is not
    `semver`, a new minor one will do.

    Target the next-major branch. If the target is that branch, list it in `next-major-branches`.
    """
    breaks, line = facts.major_breaks, facts.line
    is_claimed = facts.declares_break or (facts.breaks and facts.has_label(facts.policy.label))
    if line.accepts_breaks or not (breaks or is_claimed):
        return
    avoid = "Keep the old form working" if breaks else f"Remove the `{facts.policy.label}` label"
    yield Breach(
        symbols=symbols_of(breaks),
        message=f"`{facts.pull.target}` leads to a {line.name} release, which takes no breaks.",
        fix=f"{avoid}, or target {_branch_for_breaks(facts)}.",
        way_out=narrower_promise(facts, breaks) or other_versioning(facts, breaks) or _listing_the_target(facts),
    )


def _branch_for_breaks(facts: Facts) -> str:
    if facts.line.before_1_0 or facts.line.minors_take_breaks:
        return "the branch of the next minor release"
    branches = list(facts.policy.next_major_branches[:1])
    if facts.line.version:
        branches.append(f"v{facts.line.version.major + 1}")
    return f"a next-major branch ({' or '.join(f'`{branch}`' for branch in branches) or 'none is listed'})"


def _listing_the_target(facts: Facts) -> WayOut | None:
    if facts.line.name == "patch":
        return None
    target = facts.pull.target
    return WayOut(f"If `{target}` leads to the next major version", f"next-major-branches = {toml_value([target])}")


@rule("patch-line-only")
def patch_line_only(facts: Facts) -> Iterator[Breach]:
    """A patch release only fixes: it has no additions, deprecations, raised runtime or breaks of any tier.

    Leave those parts out, or target the branch of the next minor release.
    """
    if facts.line.name != "patch":
        return
    reported_elsewhere = set(facts.major_breaks)
    symbols = symbols_of(each for each in facts.findings if each.bump != "patch" and each not in reported_elsewhere)
    if symbols:
        yield Breach(
            symbols=symbols,
            message=f"`{facts.pull.target}` only takes fixes, and changing {listing(symbols)} needs a minor release.",
            fix="Leave that out, or target the branch of the next minor release.",
            way_out=WayOut("If patch releases may have more than fixes", '[rules]\npatch-line-only = "warn"'),
        )
