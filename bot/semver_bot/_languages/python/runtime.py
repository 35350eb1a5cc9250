"""The range of Pythons that a project says it runs on."""

import re
from collections.abc import Iterator

from semver_bot._git.tree import Tree
from semver_bot._languages.language import Runtime, line_with
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import setup_cfg, setup_value, wheel_file


def runtime_of(tree: Tree) -> Runtime | None:
    for path, requirement in _requirements(tree):
        if isinstance(requirement, str):
            return Runtime(
                symbol="requires-python",
                title="Python",
                requirement=requirement,
                path=path,
                line=line_with(tree, path, requirement, "python"),
                oldest=oldest_admitted(requirement),
            )
    return None


def _requirements(tree: Tree) -> Iterator[tuple[str, object]]:
    pyproject = tree.toml("pyproject.toml")
    yield "pyproject.toml", dig(pyproject, "project", "requires-python")
    yield "pyproject.toml", dig(pyproject, "tool", "poetry", "dependencies", "python")
    yield "setup.cfg", dig(setup_cfg(tree), "options", "python_requires")
    yield "setup.py", setup_value(tree, "python_requires")
    if (path := wheel_file(tree, "METADATA")) and (field := re.search(r"(?m)^Requires-Python: *(.+)", tree.text(path))):
        yield path, field[1]


def oldest_admitted(requirement: str) -> tuple[int, ...] | None:
    """The lowest version in a range, as PEP 440 or Poetry spells it. None if it has none, or is no range."""
    from packaging.specifiers import InvalidSpecifier, SpecifierSet

    try:
        choices = [SpecifierSet(_in_pep_440(choice)) for choice in re.split(r"\|\|?", requirement)]
    except InvalidSpecifier:
        return None
    for candidate in sorted(_edges(requirement)):
        if any(choice.contains(".".join(map(str, candidate))) for choice in choices):
            return candidate
    return None


def _in_pep_440(choice: str) -> str:
    """Poetry's carets and tildes keep only their lower bound, which is all that is asked of them."""
    clauses = []
    for operator, version in re.findall(r"([<>=!~^]*)\s*([^\s,<>=!~^]+)", choice):
        if operator in ("^", "~"):
            operator = ">="
        if operator.startswith(("<", ">")):
            version = version.removesuffix(".*")  # Not valid, but common in older projects.
        if version != "*":
            clauses.append(f"{operator or '=='}{version}")
    return ",".join(clauses)


def _edges(requirement: str) -> set[tuple[int, int, int]]:
    """The versions at which a range can start: each one that it names, and the next of each size."""
    edges = {(0, 0, 0)}
    for numbers in re.findall(r"(\d{1,9})(?:\.(\d{1,9}))?(?:\.(\d{1,9}))?", requirement):
        major, minor, patch = (int(number or 0) for number in numbers)
        edges |= {(major, minor, patch), (major, minor, patch + 1), (major, minor + 1, 0), (major + 1, 0, 0)}
    return edges
