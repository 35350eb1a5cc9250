"""Replays a branch's last merges as pull requests, each with the tags and the date of its day."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec import Struct

from semver_bot._errors import CannotJudge
from semver_bot._git.ancestry import Commit, merges_up_to, relation
from semver_bot._git.repository import Repository
from semver_bot._judge import Policies, judge
from semver_bot._judgement import Breach, Judgement
from semver_bot._model import BlindSpot, PullRequest
from semver_bot._patterns import lazy_pattern
from semver_bot._policy.releases import Day

_NEEDS_LABEL = "break-needs-label"
_MERGED_BRANCH = lazy_pattern(
    r"Merge pull request #\d+ from [^/\s]+/(?P<pulled>\S+)"
    r"|Merge (?:remote-tracking )?branch '(?:origin/)?(?P<branch>[^']+)'"
)


class Merge(Struct, frozen=True):
    """A commit of the branch, as the pull request that it was."""

    commit: Commit
    pull: PullRequest
    day: Day

    @property
    def title(self) -> str:
        return self.pull.title or self.commit.subject


class Replayed(Struct, frozen=True):
    merge: Merge
    judgement: Judgement | None
    error: str | None = None
    """Why there is no judgement."""

    @property
    def blocking(self) -> list[Breach]:
        return self.judgement.blocking if self.judgement else []

    @property
    def needs_only_the_label(self) -> bool:
        """History keeps no labels, so this one may well have had it."""
        return {breach.rule for breach in self.blocking} == {_NEEDS_LABEL}

    @property
    def is_blocked(self) -> bool:
        return bool(self.blocking) and not self.needs_only_the_label


def last_merges(repository: Repository, branch: str, count: int) -> list[Merge]:
    """Newest first."""
    target = repository.branch_name(branch)
    commits = merges_up_to(repository, repository.commit(branch), count)
    return [Merge(commit, _as_a_pull_request(commit, target), _day_of(repository, commit)) for commit in commits]


def replay(repository: Repository, merge: Merge, policies: Policies) -> Replayed:
    try:
        return Replayed(merge, judge(repository, merge.pull, policies, merge.day, with_remedies=False))
    except CannotJudge as error:
        return Replayed(merge, None, str(error))


def by_cause(rows: Sequence[Replayed]) -> dict[str, list[Replayed]]:
    """The blocked merges, by each rule that blocked them. The commonest rule is first."""
    groups = defaultdict(list)
    for row in rows:
        if row.is_blocked:
            for rule in dict.fromkeys(breach.rule for breach in row.blocking):
                groups[rule].append(row)
    return dict(sorted(groups.items(), key=lambda group: len(group[1]), reverse=True))


def blind_spots_today(rows: Sequence[Replayed]) -> tuple[BlindSpot, ...]:
    """Those of the newest merge that could be judged."""
    return next((row.judgement.blind_spots for row in rows if row.judgement), ())


def _as_a_pull_request(commit: Commit, target: str) -> PullRequest:
    merged = _MERGED_BRANCH.match(commit.subject)
    text = commit.message
    if merged and merged["pulled"]:
        text = text.removeprefix(commit.subject).strip()  # GitHub puts the pull request's title under its own line.
    # As on GitHub, the text of a bot counts for nothing: it quotes other projects' advisories.
    title, _, body = ("" if commit.author.endswith("[bot]") else text).partition("\n")
    return PullRequest(
        target=target,
        target_commit=commit.parents[0],
        head_commit=commit.id,
        source=(merged["pulled"] or merged["branch"]) if merged else "",
        title=title,
        body=body.strip(),
    )


def _day_of(repository: Repository, commit: Commit) -> Day:
    def was_there(tag: str, date: int) -> bool:
        if date == commit.time:
            return relation(repository, repository.tags[tag], commit.parents[0]) == "contained"
        return date < commit.time

    return Day(commit.time, [tag for tag, date in repository.tag_dates.items() if was_there(tag, date)])
