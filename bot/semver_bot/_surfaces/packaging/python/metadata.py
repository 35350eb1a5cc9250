"""Compares the extras and the plugins that two trees declare."""

from collections.abc import Iterable, Iterator

from semver_bot._findings import Finding
from semver_bot._git.tree import Tree
from semver_bot._languages.language import line_with
from semver_bot._languages.python.manifests import project_name, wheel_file
from semver_bot._languages.python.metadata import entry_points_of, extras_of, requirements_of
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.packaging.python import kinds
from semver_bot._surfaces.subject import Declaration, Subject

_COMMAND_GROUPS = ("console_scripts", "gui_scripts")
_FOR_CONTRIBUTORS = lazy_pattern(
    r"dev(?:el(?:op(?:ment|er)?)?)?|tests?|testing|docs?|documentation|lint(?:ing|ers?)?|types?|typing|typecheck(?:ing)?"
    r"|mypy|pyright|cov(?:erage)?|bench(?:marks?|marking)?|ci|qa|checks?|style|quality|release|build|publish|maintainers?"
    r"|tox|nox|flake8|pep8\w*|ruff|commit|precommit|contributing|rtd|doctests?|unittests?|formatting"
)


def compare_extras(old: Tree, new: Tree) -> Iterator[Finding]:
    before, after = extras_of(old), extras_of(new)
    if before is None or after is None or before.entries.keys() <= after.entries.keys():
        return
    remaining = set(map(_normalized, after.entries))
    always_installed = _projects_in(each for each in requirements_of(new) if ";" not in each)
    for extra, requirements in before.entries.items():
        name = _normalized(extra)
        is_for_callers = name and not any(map(_FOR_CONTRIBUTORS.fullmatch, name.split("-")))
        if name not in remaining and is_for_callers and _projects_in(requirements) - always_installed:
            usage = f"{_distribution(old)}[{name}]"
            subject = _subject(old, before.path, usage, f"extra {name}", extra)
            yield subject.found(kinds.EXTRA_REMOVED, "is no longer an extra.", f"pip install '{usage}'", [name])


def compare_entry_points(old: Tree, new: Tree) -> Iterator[Finding]:
    before, after = entry_points_of(old), entry_points_of(new)
    if before is None or after is None:
        return
    for group, names in before.entries.items():
        if group in _COMMAND_GROUPS:
            continue  # The `cli` surface has those.
        for name in sorted(set(names) - set(after.entries.get(group, ()))):
            subject = _subject(old, before.path, f"{group}:{name}", f"entry point {name} in {group}", name)
            example = f"importlib.metadata.entry_points(group={group!r})[{name!r}].load()"
            yield subject.found(kinds.PLUGIN_REMOVED, "is no longer an entry point.", example)


def _subject(old: Tree, path: str, symbol: str, declaration: str, word: str) -> Subject:
    return Subject(
        surface="packaging",
        paths=(symbol,),
        sort="entry",
        title=symbol,
        at=(path, line_with(old, path, word.lower(), "")),
        before=Declaration(declaration),
    )


def _distribution(tree: Tree) -> str:
    metadata = wheel_file(tree, "METADATA")
    return _normalized(metadata.partition("-")[0] if metadata else project_name(tree) or "") or "."


def _normalized(extra: str) -> str:
    """setuptools lets a marker follow an extra's name, after a colon."""
    from packaging.utils import canonicalize_name

    return canonicalize_name(extra.partition(":")[0])


def _projects_in(requirements: Iterable[str]) -> set[str]:
    """Each project's name, with the extras that are asked of it."""
    from packaging.requirements import InvalidRequirement, Requirement

    found = set()
    for text in requirements:
        try:
            requirement = Requirement(text)
        except InvalidRequirement:
            found.add(text)
        else:
            found.add(f"{_normalized(requirement.name)}{sorted(requirement.extras)}")
    return found
