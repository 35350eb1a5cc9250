"""The public API as text: sorted, one line a symbol."""

from semver_bot._cache import Cache
from semver_bot._findings import Symbol
from semver_bot._git.tree import Tree
from semver_bot._policy.grading import promise_for
from semver_bot._policy.packages import parts_of
from semver_bot._policy.schema import Policy
from semver_bot._text import one_line

HEADER = "# semver-bot snapshot, format 1"


def snapshot(tree: Tree, policy: Policy, cache: Cache) -> str:
    lines: set[str] = set()
    for part in parts_of(policy, tree):
        states = part.states(policy, cache, base=tree, head=tree)
        symbols = states.symbols("head")
        lines |= {_line(symbol) for symbol in symbols if promise_for((symbol.name, *symbol.aliases), policy) != "none"}
        lines |= {f"unreadable\t{path}" for path in states.unreadable("head")}
    return "\n".join((HEADER, *sorted(lines), ""))


def _line(symbol: Symbol) -> str:
    marks = ["deprecated"] * bool(symbol.deprecation) + ["experimental"] * symbol.experimental
    aliases = [f"also {', '.join(sorted(symbol.aliases))}"] * bool(symbol.aliases)
    return "\t".join(map(one_line, (symbol.surface, symbol.name, symbol.signature, *marks, *aliases))).rstrip()
