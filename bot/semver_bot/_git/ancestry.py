"""Questions about how commits follow one another."""

from typing import Literal

from msgspec import Struct

from semver_bot._git.repository import GitFailed, Repository

Relation = Literal["contained", "related", "unrelated"]

_FIELDS = ("%H", "%P", "%ct", "%an", "%B")


class Commit(Struct, frozen=True):
    id: str
    parents: tuple[str, ...]
    time: int
    author: str
    message: str

    @property
    def subject(self) -> str:
        return self.message.partition("\n")[0]


def relation(repository: Repository, commit: str, tip: str) -> Relation:
    """How a commit or a tag stands to the history of `tip`. Both are full ids."""

    def work_out() -> Relation:
        try:
            shared = repository.git("merge-base", commit, tip).strip()
        except GitFailed:
            return "unrelated"
        return "contained" if shared == commit or shared == repository.find_commit(commit) else "related"

    if repository.is_shallow:
        # What a shallow clone lacks proves nothing.
        return "contained" if (found := work_out()) == "unrelated" else found
    return repository.cache.remember(f"relation {commit} {tip}", Relation, work_out)  # type: ignore[arg-type]


def tags_within(repository: Repository, tip: str) -> set[str]:
    return set(repository.git("for-each-ref", "--format=%(refname:strip=2)", f"--merged={tip}", "refs/tags").split())


def merges_up_to(repository: Repository, tip: str, most: int, after: str | None = None) -> list[Commit]:
    """The commits by which the branch itself moved, newest first: merges, squashed pull requests and direct pushes."""
    revisions = [tip, f"^{after}"] if after else [tip]
    layout = f"--format={'%x1f'.join(_FIELDS)}"
    log = repository.git("log", "-z", "--no-show-signature", "--first-parent", f"-{most}", layout, *revisions, "--")
    commits = []
    for record in filter(None, log.split("\0")):
        id_, parents, time, author, message = record.split("\x1f", len(_FIELDS) - 1)
        commits.append(Commit(id_, tuple(parents.split()), int(time), author, message.strip()))
    return [commit for commit in commits if commit.parents]
