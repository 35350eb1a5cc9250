"""The `runtime` surface."""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Self

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._model import Change, Symbol
from semver_bot._surfaces.interface import Settings, Use
from semver_bot._surfaces.manifests import dig, setup_arguments, setup_cfg, wheel_file
from semver_bot._surfaces.runtime.kinds import RUNTIME_RAISED
from semver_bot._versions import Version, parse_version

_RUNTIMES = {"requires-python": "Python", "go": "Go", "engines.node": "Node.js"}
_BOUND = re.compile(r"(<=?|!=|\s-\s)?\s*[=v]*(\d[\w.*]*)")


class RuntimeApi:
    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._tree = tree

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterator[Change]:
        for new in self.symbols():
            was = old.find(new.name)
            if was and (before := _oldest(was.signature)) and (after := _oldest(new.signature)) and after > before:
                version = str(after).removesuffix(".0").removesuffix(".0")
                message = f"{_RUNTIMES[new.name]} {version} or later is now required."
                at = (new.path, new.line)
                yield RUNTIME_RAISED.change(
                    "runtime", [new.name], message, at=at, before=was.signature, after=new.signature
                )

    def symbols(self) -> Iterable[Symbol]:
        return self._by_name.values()

    def find(self, name: str) -> Symbol | None:
        return self._by_name.get(name)

    def uses(self, path: str) -> Iterable[Use]:
        return ()

    @cached_property
    def _by_name(self) -> dict[str, Symbol]:
        found: dict[str, Symbol] = {}
        for name, path, value in _requirements(self._tree):
            if isinstance(value, str) and name not in found:
                lines = enumerate(self._tree.text(path).lower().split("\n"), 1)
                word = _RUNTIMES[name].lower().removesuffix(".js")
                line = next((number for number, text in lines if value in text and word in text), 1)
                found[name] = Symbol(surface="runtime", name=name, signature=value, path=path, line=line)
        return found


def _requirements(tree: Tree) -> Iterator[tuple[str, str, object]]:
    pyproject = tree.toml("pyproject.toml")
    yield "requires-python", "pyproject.toml", dig(pyproject, "project", "requires-python")
    yield "requires-python", "pyproject.toml", dig(pyproject, "tool", "poetry", "dependencies", "python")
    yield "requires-python", "setup.cfg", dig(setup_cfg(tree), "options", "python_requires")
    yield "requires-python", "setup.py", getattr(setup_arguments(tree).get("python_requires"), "value", None)
    if path := wheel_file(tree, "METADATA"):
        yield "requires-python", path, _first(r"^Requires-Python: *(.+)", tree.text(path))
    if "go.mod" in tree.files:
        yield "go", "go.mod", _first(r"^\s*go\s+(\d\S*)", tree.text("go.mod"))
    if "package.json" in tree.files and not dig(manifest := tree.json("package.json"), "private"):
        yield "engines.node", "package.json", dig(manifest, "engines", "node")


def _first(pattern: str, text: str) -> str | None:
    return match[1] if (match := re.search(pattern, text, re.MULTILINE)) else None


def _oldest(requirement: str) -> Version | None:
    """The lower bound of a range, as pip, Poetry or npm spell it."""
    choices = [_BOUND.findall(choice) for choice in requirement.split("||")]
    lower_bounds = ([parse_version(number) for upper, number in bounds if not upper] for bounds in choices)
    return min((max(filter(None, bounds)) for bounds in lower_bounds if any(bounds)), default=None)
