"""The code that `--in` names: read from a folder or a wheel, and written back to a folder."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from pathspec import GitIgnoreSpec

from semver_bot._cache import Cache
from semver_bot._errors import CannotJudge
from semver_bot._git.disk import edited, wheel_tree
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree, content_id
from semver_bot._git.writing import file_within, replace_file
from semver_bot._languages.registry import ENDINGS
from semver_bot._text import decode

_INSTALLED = {".git", ".hg", ".tox", ".nox", "__pycache__", "node_modules", "site-packages", "__pypackages__"}
_SIGNS_OF_INSTALLING = {"pyvenv.cfg", "conda-meta"}
"""What a virtual environment and a conda environment have at their top."""


def read_callers(place: Path, versions: Iterable[Path]) -> Tree:
    """`versions` are where the library may lie. Unpacked inside the caller's folder, it is still no part of that."""
    if place.is_dir():
        inside = (
            each.resolve().relative_to(place.resolve())
            for each in versions
            if place.resolve() in each.resolve().parents
        )
        library = tuple(f"{folder.as_posix()}/" for folder in inside)
        paths = (path for path in _sources_in(place) if not path.startswith(library))
        return edited(Tree.of({}), place, paths, lambda _: [])
    if place.suffix.lower() == ".whl" and place.exists():
        return wheel_tree(place)
    raise CannotJudge(f"{place} is no folder or wheel. Give --in the folder of the code that uses the library.")


def write_files(folder: Path, original: Tree, contents: Mapping[str, bytes]) -> None:
    """It writes nothing unless every file is still as it was read."""
    for path in contents:
        file = file_within(folder, path)
        if file != folder.resolve() / path or content_id(file.read_bytes()) != original.files[path]:
            raise CannotJudge(f"{path} changed while it was being read, so nothing was written. Run it again.")
    for path, data in contents.items():
        replace_file(folder / path, data)


def _sources_in(folder: Path) -> Iterator[str]:
    """Symbolic links are not followed. Git says what it ignores, and elsewhere the `.gitignore` files do."""
    known_to_git = _known_to_git(folder)
    ignores: dict[str, GitIgnoreSpec] = {}
    for directory, subfolders, names in os.walk(top := os.path.join(folder, "")):
        prefix = os.path.join(directory, "").removeprefix(top)
        if prefix and not _SIGNS_OF_INSTALLING.isdisjoint((*names, *subfolders)):
            subfolders.clear()
            continue
        if known_to_git is None and ".gitignore" in names:
            ignores[prefix] = GitIgnoreSpec.from_lines(decode(Path(directory, ".gitignore").read_bytes()).split("\n"))
        subfolders[:] = sorted(
            name for name in subfolders if name not in _INSTALLED and not _is_ignored(f"{prefix}{name}/", ignores)
        )
        for path in sorted(prefix + name for name in names if name.endswith(ENDINGS)):
            if not _is_ignored(path, ignores) and (known_to_git is None or path in known_to_git):
                yield path


def _is_ignored(path: str, ignores: Mapping[str, GitIgnoreSpec]) -> bool:
    """The innermost file that has a say decides. `ignores` has the outer ones first."""
    homes = (home for home in reversed(list(ignores)) if path.startswith(home))
    verdicts = (ignores[home].check_file(path.removeprefix(home)).include for home in homes)
    return next((verdict for verdict in verdicts if verdict is not None), False)


def _known_to_git(folder: Path) -> set[str] | None:
    """None outside a repository, and for a folder that is ignored as a whole, since the user has asked for it."""
    try:
        with Repository(folder, Cache()) as repository:
            options = ("-z", "--cached", "--others", "--exclude-standard")
            return set(repository.git("-C", str(folder.resolve()), "ls-files", *options).split("\0")[:-1]) or None
    except CannotJudge:
        return None
