"""The records that programs may import. Their fields are promised, so they hold nothing that only the policy needs."""

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._judgement import Breach, Comparison, Judgement
from semver_bot._model import BlindSpot, Bump, Conclusion, Impact, Line


class Change(Struct, frozen=True, kw_only=True):
    """One difference in a public API. `before` is None only for an arrival, and `after` only for a removal."""

    surface: str
    symbol: str
    aliases: tuple[str, ...] = ()
    kind: str
    impact: Impact
    path: str
    line: int
    message: str
    before: str | None
    after: str | None
    example: str | None = None
    """A caller's line that worked and now does not."""
    bump: Bump = "patch"
    """What the change calls for, once a policy has graded it."""


class Violation(Struct, frozen=True, kw_only=True):
    rule: str = ""
    symbols: tuple[str, ...] = ()
    message: str
    fix: str
    paste: str = ""
    """Lines to paste or run, where the fix has any."""
    setting: str = ""
    """The policy's TOML under which the pull request would be in order, where one setting fits the case."""
    blocks: bool = True
    """False where the policy has turned the rule down to a warning."""


class Verdict(Struct, frozen=True, kw_only=True):
    """In a monorepo, the worst package's, with every package's changes and violations."""

    conclusion: Conclusion
    line: Line
    release: str | None
    bump: Bump
    next_version: str | None
    changes: tuple[Change, ...]
    violations: tuple[Violation, ...]
    blind_spots: tuple[BlindSpot, ...] = ()
    packages: "dict[str, Verdict]" = {}
    """By path. Empty unless the repository has several."""


class Diff(Struct, frozen=True):
    bump: Bump
    changes: tuple[Change, ...]
    blind_spots: tuple[BlindSpot, ...] = ()


def verdict_of(judgement: Judgement) -> Verdict:
    return Verdict(
        conclusion=judgement.conclusion,
        line=judgement.line,
        release=judgement.release,
        bump=judgement.bump,
        next_version=judgement.next_version,
        changes=tuple(map(_change_of, judgement.findings)),
        violations=tuple(map(_violation_of, judgement.breaches)),
        blind_spots=judgement.blind_spots,
        packages={path: verdict_of(package) for path, package in judgement.packages.items()},
    )


def diff_of(comparison: Comparison) -> Diff:
    return Diff(comparison.bump, tuple(map(_change_of, comparison.findings)), comparison.blind_spots)


def _change_of(finding: Finding) -> Change:
    return Change(**{field: getattr(finding, field) for field in Change.__struct_fields__})


def _violation_of(breach: Breach) -> Violation:
    return Violation(
        rule=breach.rule,
        symbols=breach.symbols,
        message=breach.message,
        fix=breach.fix,
        paste=breach.paste,
        setting=breach.way_out.toml if breach.way_out else "",
        blocks=breach.blocks,
    )
