"""What judging gives to the reports and the service. Programs see less of it, as the records of `_results`."""

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._model import BlindSpot, Bump, Conclusion, Line, Waiver


class Edit(Struct, frozen=True):
    """Lines that a file lacks."""

    path: str
    text: str
    line: int | None = None
    """How many of the file's lines come before them. None where the file is new."""


class WayOut(Struct, frozen=True):
    """A setting under which the pull request would be in order."""

    condition: str
    """When the setting is right: "If callers do not implement `Store`"."""
    toml: str

    @property
    def advice(self) -> str:
        return f"{self.condition}, say so in the policy:"


class Breach(Struct, frozen=True, kw_only=True):
    """One rule that a pull request does not keep. Users see it as a `Violation`."""

    rule: str = ""
    symbols: tuple[str, ...] = ()
    message: str
    fix: str
    paste: str = ""
    """Lines to paste or run, where the fix has any."""
    edit: Edit | None = None
    """The same lines, placed in their file."""
    link: str = ""
    """The address of a page that makes the edit."""
    way_out: WayOut | None = None
    blocks: bool = True
    """False where the policy has turned the rule down to a warning."""

    @property
    def whole_fix(self) -> str:
        """First how to keep the promise, then how to change it."""
        way_out = f"{self.way_out.advice}\n\n{self.way_out.toml}" if self.way_out else ""
        return "\n\n".join(filter(None, (self.fix, self.paste, way_out)))


class Judgement(Struct, frozen=True, kw_only=True):
    """In a monorepo, the worst package's, with every package's findings and breaches."""

    conclusion: Conclusion
    line: Line
    release: str | None
    bump: Bump
    next_version: str | None
    findings: tuple[Finding, ...]
    breaches: tuple[Breach, ...]
    blind_spots: tuple[BlindSpot, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    """Those that took effect."""
    packages: "dict[str, Judgement]" = {}
    """By path. Empty unless the repository has several."""
    policy_files: tuple[str, ...] = ()
    """The names of those that judged, the owner's first."""
    bump_labels: dict[Bump, str] = {}
    """The label that the policy gives to each bump."""

    @property
    def breaks(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.impact == "breaking"]

    @property
    def blocking(self) -> list[Breach]:
        return [breach for breach in self.breaches if breach.blocks]


class Comparison(Struct, frozen=True):
    """Two states of an API, with no policy. Users see it as a `Diff`."""

    bump: Bump
    findings: tuple[Finding, ...]
    blind_spots: tuple[BlindSpot, ...] = ()
