"""The policy file's keys and defaults. The manual's table and the JSON Schema are generated from these."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from semver_bot._changelog.habits import Habits
from semver_bot._model import BUMPS, Bump, Impact
from semver_bot._surfaces.interface import Contract, Settings

Promise = Literal["none", "minor", "major"]
Requirement = Literal["replacement", "removal-version", "warning", "record", "migration", "changelog-version"]
Globs = tuple[str, ...]


def _doc(text: str) -> Meta:
    return Meta(description=text)


class Table(Struct, frozen=True, forbid_unknown_fields=True, rename="kebab"):
    pass


class DeprecationPolicy(Table, frozen=True):
    minor_releases: Annotated[
        int, Meta(ge=0), _doc("How many X.Y releases must ship a deprecation before the removal. 0: none is needed.")
    ] = 1
    days: Annotated[int, Meta(ge=0), _doc("How many days ago the first of those must have been released.")] = 0
    before_1_0: Annotated[bool, _doc("Ask for a deprecation in 0.x too.")] = False
    before_changes: Annotated[bool, _doc("Ask for one before any break, not only a removal.")] = False
    require: Annotated[tuple[Requirement, ...], _doc("What a new deprecation must have.")] = ()
    warning_calls: Annotated[
        tuple[str, ...], _doc("The project's own functions that count as a run-time warning.")
    ] = ()
    records: Annotated[Globs, _doc("Globs of the files that put a deprecation on record.")] = ()
    examples: Annotated[Globs, _doc("Globs of the files that must not take up what is deprecated.")] = ("examples/**",)


class OwnSections(Table, frozen=True):
    changed: Annotated[tuple[str, ...], _doc("The project's own headings and fragment types for Changed.")] = ()
    deprecated: Annotated[tuple[str, ...], _doc("The same for Deprecated.")] = ()
    security: Annotated[tuple[str, ...], _doc("The same for Security.")] = ()
    added: Annotated[tuple[str, ...], _doc("The same for Added.")] = ()


class ChangelogPolicy(Table, frozen=True):
    enabled: Annotated[bool, _doc("Whether the changelog rules apply.")] = True
    path: Annotated[str | None, _doc("The changelog, where it is not found by itself.")] = None
    due: Annotated[
        Literal["pull-request", "release"],
        _doc("release: only the pull request that makes a release owes entries, for every change since the last."),
    ] = "pull-request"
    name_symbols: Annotated[bool, _doc("Whether an entry must name what changed.")] = True
    added: Annotated[bool, _doc("Whether additions need an entry.")] = False
    skip_label: Annotated[str, _doc("A label that lifts the changelog rules, except for a security fix.")] = ""
    sections: OwnSections = OwnSections()

    @property
    def habits(self) -> Habits:
        own = self.sections
        return Habits(
            self.path,
            {"changed": own.changed, "deprecated": own.deprecated, "security": own.security, "added": own.added},
        )


class BumpLabels(Table, frozen=True):
    major: Annotated[str, _doc("The label that the App keeps on a pull request which calls for a major release.")] = ""
    minor: Annotated[str, _doc("The same for a minor release.")] = ""
    patch: Annotated[str, _doc("The same for a patch release.")] = ""

    def by_bump(self) -> dict[Bump, str]:
        return {bump: label for bump in BUMPS if (label := getattr(self, bump))}


class SecurityPolicy(Table, frozen=True):
    label: Annotated[str, _doc("The label of a security fix.")] = "security"
    patterns: Annotated[Globs, _doc("Globs for identifiers beyond CVE, GHSA and PYSEC.")] = ()


class MigrationPolicy(Table, frozen=True):
    required: Annotated[bool, _doc("Whether a break needs a migration note.")] = False
    files: Annotated[Globs, _doc("Globs of the files that hold the notes.")] = (
        "MIGRATION*",
        "MIGRATING*",
        "UPGRADING*",
        "docs/migrat*",
    )


class Tier(Table, frozen=True):
    symbols: Annotated[
        Globs, _doc("Globs of symbols. Their members follow them, and the first tier that matches wins.")
    ]
    name: Annotated[str, _doc("For readers of the policy.")] = ""
    promise: Annotated[
        Promise, _doc("What a break takes. minor: an entry and a minor bump, but no label. none: not public.")
    ] = field(default="major", name="break")
    sealed: Annotated[bool, _doc("Callers use these, and never implement, subclass or build them: they may grow.")] = (
        False
    )


class Accepted(Table, frozen=True):
    symbol: Annotated[str, _doc("The symbol whose breaks count as notices.")]
    release: Annotated[
        str, Meta(pattern=r"\d"), _doc("The entry lapses once a newer release than this is the baseline.")
    ]
    reason: Annotated[str, _doc("Why the break is acceptable.")]


class Firewall(Table, frozen=True):
    allow: Annotated[Globs, _doc("The third-party packages whose types may appear in public signatures.")] = ()


class ListedPackage(Table, frozen=True):
    path: Annotated[str, _doc("The package's folder. It has its own releases and changelog.")]
    tag_prefix: Annotated[str, _doc("What its tags have before the version.")] = ""


class Policy(Table, frozen=True):
    """The policy of semver-bot."""

    mode: Annotated[Literal["enforce", "advise"], _doc("advise: report the same, but what would fail is neutral.")] = (
        "enforce"
    )
    label: Annotated[str, _doc("The label that a break needs. Empty: none.")] = "api-break"
    next_major_branches: Annotated[Globs, _doc("Globs of the branches that take breaks.")] = ("next", "next-major")
    versioning: Annotated[
        Literal["semver", "deprecate-first", "calendar"],
        _doc("deprecate-first: a minor release takes breaks. calendar: the same, and the numbers say nothing."),
    ] = "semver"
    public: Annotated[
        Literal["exported", "documented"],
        _doc("documented: only what the release's README or docs name, or pull in, is promised."),
    ] = "exported"
    annotations: Annotated[
        Literal["breaking", "notice"], _doc("notice: in Python, what only a type checker can see does not block.")
    ] = "breaking"
    ignore_tags: Annotated[Globs, _doc("Globs of the tags that are no releases.")] = ()
    baseline: Annotated[str | None, _doc("A committed file that must equal the output of `semver-bot snapshot`.")] = (
        None
    )
    deprecation: DeprecationPolicy = DeprecationPolicy()
    changelog: ChangelogPolicy = ChangelogPolicy()
    bump_labels: BumpLabels = BumpLabels()
    security: SecurityPolicy = SecurityPolicy()
    migration: MigrationPolicy = MigrationPolicy()
    tier: tuple[Tier, ...] = ()
    impact: Annotated[dict[str, Impact], _doc("Another impact for a kind of change, by its id.")] = {}
    rules: Annotated[
        dict[str, Literal["error", "warn", "off"]], _doc("By rule id. warn: shown, but never blocks.")
    ] = {}
    accepted: tuple[Accepted, ...] = ()
    firewall: Firewall | None = None
    contract: tuple[Contract, ...] = ()
    package: tuple[ListedPackage, ...] = ()

    @property
    def settings(self) -> Settings:
        return Settings(self.deprecation.warning_calls, self.contract)
