"""For each break and deprecation: what replaces it, and whether callers can be carried over automatically."""

from collections.abc import Sequence
from contextlib import suppress

from msgspec.structs import replace

from semver_bot._errors import Unreadable
from semver_bot._findings import Finding, Remedy
from semver_bot._model import Deprecation, lineage
from semver_bot._policy.replacements import replacement_in
from semver_bot._policy.scope import Scope
from semver_bot._surfaces.migrating.interface import Migrator, Upgrade, migrator_for
from semver_bot._surfaces.snapshots import Snapshots
from semver_bot._text import cut

_MAX_IN_A_CHECK = 50
_MAX_QUOTED = 200
_FORWARD = "Make the old name an alias of its replacement, or have its body only hand the arguments on."
_FORWARD_FIRST = "First release the old name as an alias of its replacement, or as a body that only calls it."
_NEW_NAME = "Offer the new form under a new name, and have the old one only hand its arguments on."


class Advisor:
    """`snapshots` has the old version as its base, and the new one as its head."""

    def __init__(self, upgrade: Upgrade, snapshots: Snapshots) -> None:
        self._upgrade = upgrade
        self._snapshots = snapshots
        self._migrators: dict[str, Migrator | None] = {}
        self._remedies: dict[Finding, Remedy] = {}

    def migrator(self, surface: str) -> Migrator | None:
        if surface not in self._migrators:
            self._migrators[surface] = migrator_for(surface, self._upgrade)
        return self._migrators[surface]

    def with_remedy(self, finding: Finding) -> Finding:
        if finding not in self._remedies:
            self._remedies[finding] = self._remedy(finding)
        return replace(finding, remedy=self._remedies[finding])

    def _remedy(self, finding: Finding) -> Remedy:
        migrator = self.migrator(finding.surface)
        remedy = Remedy()
        with suppress(Unreadable, RecursionError):  # What cannot be read proves nothing.
            remedy = (migrator and migrator.remedy(finding)) or remedy
        if remedy.is_automatic:
            return remedy
        if migrator and not remedy.lacking:
            remedy = replace(remedy, lacking=_lacking(finding))
        if finding.impact != "deprecation" and finding.event != "left":
            return remedy
        deprecation = self._deprecation(finding)
        offer = replacement_in(deprecation.message if deprecation else finding.message)
        if offer and not remedy.replacement:
            remedy = replace(remedy, replacement=self._path_of(offer.name, finding))
        if deprecation and deprecation.message not in finding.message:
            quoted = cut(deprecation.message, _MAX_QUOTED)
            words = f"Its deprecation said: {quoted}" if finding.event == "left" else quoted
            remedy = replace(remedy, advice=f"{remedy.advice} {words}".strip())
        return remedy

    def _deprecation(self, finding: Finding) -> Deprecation | None:
        symbol = self._snapshots.find("base" if finding.event == "left" else "head", finding.surface, finding.symbol)
        return symbol.deprecation if symbol else None

    def _path_of(self, name: str, finding: Finding) -> str:
        """A message names its replacement as seen from nearby. One that is not found stays as it is written."""
        nearby = (f"{outer}.{name}" for outer in lineage(finding.symbol)[1:])
        return next((path for path in nearby if self._snapshots.find("head", finding.surface, path)), name)


def with_their_remedies(scope: Scope, findings: Sequence[Finding]) -> list[Finding]:
    """A pull request's findings. Its first breaks and deprecations have a remedy, so that the cost is bounded."""
    old, new = (scope.package.within(tree) for tree in (scope.context.base, scope.context.head))
    upgrade = Upgrade(old=old, new=new, findings=findings, settings=scope.policy.settings, cache=scope.cache)
    advisor = Advisor(upgrade, scope.snapshots)
    wanted = set(needs_migrating(findings)[:_MAX_IN_A_CHECK])
    return [advisor.with_remedy(finding) if finding in wanted else finding for finding in findings]


def _lacking(finding: Finding) -> str:
    if finding.impact == "deprecation":
        return _FORWARD
    return _FORWARD_FIRST if finding.event == "left" else _NEW_NAME


def needs_migrating(findings: Sequence[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.impact in ("breaking", "deprecation")]
