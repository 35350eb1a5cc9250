"""The public API as text: sorted, one line a symbol."""

from semver_bot._cache import Cache
from semver_bot._findings import Symbol
from semver_bot._git.tree import Tree
from semver_bot._policy.packages import packages_of
from semver_bot._policy.schema import Policy
from semver_bot._policy.tiers import promise_for
from semver_bot._text import one_line

HEADER = "# semver-bot snapshot, format 1"


def snapshot(tree: Tree, policy: Policy, cache: Cache) -> str:
    lines: set[str] = set()
    for package in packages_of(policy, tree):
        snapshots = package.snapshots(policy, cache, base=tree, head=tree)
        lines |= {_line(symbol) for symbol in snapshots.symbols("head") if promise_for(symbol.paths, policy) != "none"}
        lines |= {f"unreadable\t{path}" for path in snapshots.unreadable("head")}
    return "\n".join((HEADER, *sorted(lines), ""))


def _line(symbol: Symbol) -> str:
    fields = [symbol.surface, symbol.name, symbol.signature]
    if symbol.deprecation:
        fields.append("deprecated")
    if symbol.experimental:
        fields.append("experimental")
    if symbol.aliases:
        fields.append(f"also {', '.join(sorted(symbol.aliases))}")
    return "\t".join(map(one_line, fields)).rstrip()
