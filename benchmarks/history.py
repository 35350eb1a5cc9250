"""What a real repository's last commits cost, each judged as the pull request that it was."""

import statistics
import subprocess
from pathlib import Path

from benchmarks.measure import Cost, Job, print_row, side_by_side

_COMMITS = 30
_COMMITS_REPLAYED = 100


def run(clone: Path, earlier: Path | None) -> None:
    commands = {"this one": "semver-bot"} | ({"the earlier one": str(earlier)} if earlier else {})
    costs: dict[str, dict[str, Cost]] = {name: {} for name in commands}
    for commit in _last_commits(clone, _COMMITS):
        jobs = [Job(_check(command, commit)) for command in commands.values()]
        for name, cost in zip(commands, side_by_side(jobs, clone, runs=1), strict=True):
            costs[name][commit] = cost
    print_row("semver-bot", "commits", "not judged", "median", "slowest", "most MiB", is_header=True)
    for name, by_commit in costs.items():
        _print_costs(name, by_commit)
    _print_backtest(clone)


def _last_commits(clone: Path, count: int) -> list[str]:
    command = ["git", "rev-list", "--first-parent", "--min-parents=1", f"--max-count={count}", "HEAD"]
    listing = subprocess.run(command, cwd=clone, capture_output=True, text=True)
    if not listing.stdout:
        raise SystemExit(f"{clone} has no commit with a parent. {listing.stderr}".strip())
    return listing.stdout.split()


def _check(command: str, commit: str) -> list[str]:
    return [command, "check", f"--base={commit}^", f"--head={commit}", "--target=main"]


def _print_costs(name: str, by_commit: dict[str, Cost]) -> None:
    costs = by_commit.values()
    slowest = max(by_commit, key=lambda commit: by_commit[commit].seconds)
    print_row(
        name,
        len(costs),
        sum(cost.status not in (0, 1) for cost in costs),
        f"{statistics.median(cost.seconds for cost in costs):.2f} s",
        f"{by_commit[slowest].seconds:.2f} s ({slowest[:8]})",
        round(max(cost.mib for cost in costs)),
    )


def _print_backtest(clone: Path) -> None:
    commits = _last_commits(clone, _COMMITS_REPLAYED)
    backtest = Job(["semver-bot", "backtest", "--base=HEAD", f"--last={len(commits)}"])
    checks = [Job(_check("semver-bot", commit)) for commit in commits]
    together, *apart = side_by_side([backtest, *checks], clone, runs=1)
    assert together.status == 0, together.output
    total = sum(cost.clock_seconds for cost in apart)
    print(
        f"\n`backtest` of {len(commits)} commits takes {together.clock_seconds:.1f} s by the clock, "
        f"and separate checks {total:.1f} s: {total / together.clock_seconds:.1f} times as long."
    )
