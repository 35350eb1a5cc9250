"""Two versions of a library and a caller's code in; the guide, the lines that are hit and their rewrites out."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._findings import Finding, worst_first
from semver_bot._git.tree import Tree
from semver_bot._judgement import Comparison
from semver_bot._languages.language import Language
from semver_bot._languages.registry import LANGUAGES
from semver_bot._migrate.remedies import Advisor, needs_migrating
from semver_bot._model import BlindSpot, Impact
from semver_bot._policy.packages import packages_of
from semver_bot._policy.schema import Policy
from semver_bot._surfaces.migrating.editing import Source
from semver_bot._surfaces.migrating.interface import Hit, Migrator, Upgrade
from semver_bot._surfaces.migrating.passes import Revision, revise
from semver_bot._text import sentences


class HitLine(Struct, frozen=True, kw_only=True):
    """A hit as users see it."""

    path: str
    line: int
    symbol: str
    kind: str
    impact: Impact
    message: str
    automatic: bool


class Rewrite(Struct, frozen=True):
    path: str
    before: bytes
    after: bytes

    @property
    def texts(self) -> tuple[str, str]:
        """The file before and after, with its own line endings."""
        return Source(self.before).saved, Source(self.after).saved


class Skipped(Struct, frozen=True):
    path: str
    message: str


class Migration(Struct, frozen=True, kw_only=True):
    steps: Sequence[Finding]
    """Each has its remedy."""
    blind_spots: Sequence[BlindSpot]
    hits: Sequence[HitLine] | None
    """None where no caller's code was given."""
    rewrites: Sequence[Rewrite]
    skipped: Sequence[Skipped]
    is_written: bool
    """The rewrites count as made, so the hits are those that are left."""

    @property
    def breaks_a_line(self) -> bool:
        return any(hit.impact == "breaking" for hit in self.hits or ())


def migration_of(
    old: Tree, new: Tree, comparison: Comparison, callers: Tree | None, cache: Cache, *, is_written: bool
) -> Migration:
    steps: list[Finding] = []
    hits: list[HitLine] = []
    skipped: list[Skipped] = []
    contents: dict[str, bytes] = {}
    for advisor, upgrade in _upgrades(old, new, comparison.findings, cache):
        steps += map(advisor.with_remedy, needs_migrating(upgrade.findings))
        languages = list(_languages_of(advisor, upgrade))
        steps += (advisor.with_remedy(step) for _, migrator in languages for step in migrator.further_steps())
        for revision in _revisions(languages, callers.with_files(contents)) if callers else ():
            found = revision.left if is_written else revision.hits
            hits += (_hit_line(revision.path, hit, advisor) for hit in found)
            # A caller may use what was never public, which the comparison passes over.
            steps += map(advisor.with_remedy, needs_migrating([hit.finding for hit in found if not hit.doubt]))
            if revision.rewritten is not None:
                contents[revision.path] = revision.rewritten
            if revision.fault:
                skipped.append(Skipped(revision.path, revision.fault))
    return Migration(
        steps=worst_first(dict.fromkeys(steps)),
        blind_spots=comparison.blind_spots,
        hits=sorted(dict.fromkeys(hits), key=lambda hit: (hit.path, hit.line)) if callers else None,
        rewrites=[Rewrite(path, callers.read(path), contents[path]) for path in sorted(contents)] if callers else [],
        skipped=list(dict.fromkeys(skipped)),
        is_written=is_written,
    )


def _upgrades(old: Tree, new: Tree, findings: Iterable[Finding], cache: Cache) -> Iterator[tuple[Advisor, Upgrade]]:
    """One for each package. A finding belongs to the innermost one that holds its file."""
    policy = Policy()
    remaining = list(findings)
    for package in sorted(packages_of(policy, old, new), key=lambda package: len(package.folder), reverse=True):
        before, after = package.within(old), package.within(new)
        own = [finding for finding in remaining if finding.path.startswith(after.root)]
        remaining = [finding for finding in remaining if not finding.path.startswith(after.root)]
        upgrade = Upgrade(old=before, new=after, findings=own, settings=policy.settings, cache=cache)
        yield Advisor(upgrade, package.snapshots(policy, cache, base=old, head=new)), upgrade


def _languages_of(advisor: Advisor, upgrade: Upgrade) -> Iterator[tuple[Language, Migrator]]:
    for language in LANGUAGES:
        is_of_the_library = any(path.endswith(language.endings) for path in upgrade.old.files)
        if is_of_the_library and (migrator := advisor.migrator(language.surface)):
            yield language, migrator


def _revisions(languages: Iterable[tuple[Language, Migrator]], callers: Tree) -> Iterator[Revision]:
    for language, migrator in languages:
        if paths := [path for path in callers.files if path.endswith(language.endings)]:
            yield from revise(migrator, callers, paths)


def _hit_line(path: str, hit: Hit, advisor: Advisor) -> HitLine:
    finding = advisor.with_remedy(hit.finding)
    advice = finding.remedy.advice if finding.remedy else ""
    doubt = "" if finding.impact == "notice" else hit.doubt  # Such a finding states its own doubt.
    return HitLine(
        path=path,
        line=hit.line,
        symbol=finding.symbol,
        kind=finding.kind,
        impact="notice" if hit.doubt else finding.impact,
        message=sentences(finding.message, doubt or advice, hit.obstacle),
        automatic=hit.is_rewritten,
    )
