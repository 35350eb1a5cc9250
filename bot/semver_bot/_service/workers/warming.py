"""Does once what each forked worker would otherwise do again: importing, and compiling patterns."""

import pkgutil
from importlib import import_module

from semver_bot._cache import Cache, code_version
from semver_bot._changelog.changelog import Changelog
from semver_bot._changelog.habits import Habits
from semver_bot._compare import compare
from semver_bot._git.tree import Tree
from semver_bot._patterns import compile_all

_LOADED_ON_DEMAND = ("_surfaces", "_languages", "_changelog", "_policy", "_migrate")


def warm_up() -> None:
    for name in _LOADED_ON_DEMAND:
        package = import_module(f"semver_bot.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
    compile_all()
    code_version()
    # What libraries set up at their first use, only a use brings about.
    old, new, cache = _sample("a", "First."), _sample("a, b", "`f` changed."), Cache()
    compare(old, new, cache)
    Changelog(new, "", Habits(), cache).new_entries(Changelog(old, "", Habits(), cache))


def _sample(parameters: str, entry: str) -> Tree:
    files = {
        "pyproject.toml": '[project]\nname = "sample"\nversion = "1.0.0"\n',
        "sample/__init__.py": "from sample.core import f\n",
        "sample/core.py": f"def f({parameters}): ...\n",
        "CHANGELOG.md": f"# Changelog\n\n## Unreleased\n\n### Changed\n\n- {entry}\n\n## 1.0.0 - 2020-01-01\n",
    }
    return Tree.of({path: text.encode() for path, text in files.items()})
