"""`semver-bot init`: writes the policy that the repository's history keeps, and backtests it."""

from collections.abc import Iterator

from semver_bot._cli.progress import with_progress
from semver_bot._errors import CannotJudge
from semver_bot._git.repository import Repository
from semver_bot._git.writing import file_within, replace_file
from semver_bot._history.backtest import Replayed, replay
from semver_bot._history.learning.learn import learn, scopes_at
from semver_bot._history.learning.lessons import policy_of
from semver_bot._judge import Policies
from semver_bot._policy.file import POLICY_PATH, PolicyFile, policy_file
from semver_bot._policy.releases import Tip
from semver_bot._report import learning


def write_policy(repository: Repository) -> Iterator[str]:
    """Writes the file, and gives the lines that tell the user what was found."""
    if not repository.has_work_tree:
        raise CannotJudge(f"{repository.path} has no working tree to write to. Run this in a checkout.")
    tree, file = repository.working_tree(), file_within(repository.path, POLICY_PATH)
    if (existing := policy_file(tree)).text or file.exists():
        raise CannotJudge(f"{existing.path} already holds a policy. Edit it, or delete it to start again.")
    repository.accept_having_no_tags()
    branch = repository.main_line()
    tip = Tip(repository.find_commit(branch), tree)
    learned = learn(repository, tip, branch, with_progress)
    policy = policy_of(learned.lessons)

    def backtest(file: PolicyFile, description: str) -> list[Replayed]:
        return [replay(repository, merge, Policies(trial=file)) for merge in with_progress(learned.merges, description)]

    yield from learning.what_was_found(scopes_at(repository, tip, branch, learned.lessons))
    yield from learning.what_was_learned(learned)
    replace_file(file, policy.text.encode())
    yield ""
    yield from learning.what_comes_next(repository.branch_name(branch) if tip.commit else "main")
    yield from learning.the_backtest(backtest(policy, "Backtesting"), backtest(policy_of([]), "Trying the defaults"))
