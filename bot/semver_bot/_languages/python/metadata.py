"""The extras and the entry points that a project declares, wherever it keeps them."""

import re

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import setup_cfg, strings, table, wheel_file
from semver_bot._languages.python.setuptools_config import from_setup_py, is_computed


class Listing(Struct, frozen=True):
    """Lists of strings by name, and the file that has them."""

    path: str
    entries: dict[str, tuple[str, ...]]


def extras_of(tree: Tree) -> Listing | None:
    """The requirements of each extra. None where they are computed."""
    if path := wheel_file(tree, "METADATA"):
        return Listing(path, _extras_in_metadata(tree.text(path)))
    pyproject = tree.toml("pyproject.toml")
    for extras in (dig(pyproject, "project", "optional-dependencies"), dig(pyproject, "tool", "poetry", "extras")):
        if extras is not None:
            return Listing("pyproject.toml", _as_lists(extras))
    return _given_to_setuptools(tree, "extras_require", "optional-dependencies")


def requirements_of(tree: Tree) -> tuple[str, ...]:
    """What is installed with no extra, as far as that is written out."""
    if path := wheel_file(tree, "METADATA"):
        return tuple(each for each in _fields(tree.text(path), "Requires-Dist") if not _extras_named_in(each))
    return (
        *strings(dig(tree.toml("pyproject.toml"), "project", "dependencies")),
        *_lines(dig(setup_cfg(tree), "options", "install_requires")),
        *_lines(from_setup_py(tree).get("install-requires")),
    )


def entry_points_of(tree: Tree) -> Listing | None:
    """The names in each group. None where they are computed."""
    pyproject = tree.toml("pyproject.toml")
    for groups in (dig(pyproject, "project", "entry-points"), dig(pyproject, "tool", "poetry", "plugins")):
        if groups is not None:
            return Listing("pyproject.toml", {group: tuple(table(names)) for group, names in table(groups).items()})
    if path := wheel_file(tree, "entry_points.txt"):
        listing: Listing | None = Listing(path, _sections(tree.text(path)))
    else:
        listing = _given_to_setuptools(tree, "entry_points", "entry-points")
    if listing is None:
        return None
    names = {group: tuple(line.partition("=")[0].strip() for line in lines) for group, lines in listing.entries.items()}
    return Listing(listing.path, names)


def _given_to_setuptools(tree: Tree, keyword: str, field: str) -> Listing | None:
    settings, key = from_setup_py(tree), keyword.replace("_", "-")
    project = tree.toml("pyproject.toml").get("project")
    is_dynamic = field in strings(dig(project, "dynamic"))
    if project is not None and not is_dynamic:
        return Listing("pyproject.toml", {})
    if is_computed(settings, key):
        return None
    if (given := settings.get(key)) is not None:
        return Listing("setup.py", _sections(given) if isinstance(given, str) else _as_lists(given))
    if section := setup_cfg(tree, keep_names=True).get(f"options.{keyword}"):
        return Listing("setup.cfg", _as_lists(section))
    is_in_another_file = keyword in setup_cfg(tree).get("options", {}) or "pbr" in settings
    return None if is_dynamic or is_in_another_file else Listing("", {})


def _as_lists(value: object) -> dict[str, tuple[str, ...]]:
    return {str(name): _lines(lines) for name, lines in table(value).items()}


def _lines(value: object) -> tuple[str, ...]:
    lines = (line.strip() for text in strings(value) for line in text.splitlines())
    return tuple(line for line in lines if line and not line.startswith("#"))


def _sections(text: str) -> dict[str, tuple[str, ...]]:
    _, *pieces = re.split(r"(?m)^\s*\[(.+)\][ \t]*$", text)
    return {name.strip(): _lines(body) for name, body in zip(pieces[::2], pieces[1::2], strict=True)}


def _extras_in_metadata(text: str) -> dict[str, tuple[str, ...]]:
    from packaging.utils import canonicalize_name

    requirements = _fields(text, "Requires-Dist")
    return {
        extra: tuple(
            requirement
            for requirement in requirements
            if canonicalize_name(extra) in map(canonicalize_name, _extras_named_in(requirement))
        )
        for extra in _fields(text, "Provides-Extra")
    }


def _fields(metadata: str, name: str) -> list[str]:
    headers = metadata.partition("\n\n")[0]
    return re.findall(rf"(?m)^{name}: *(.+)", headers)


def _extras_named_in(requirement: str) -> list[str]:
    return re.findall(r"""\bextra *== *["']([^"']+)""", requirement)
