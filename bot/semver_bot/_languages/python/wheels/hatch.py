"""What Hatch ships. Its patterns are those of git, and it leaves out what `.gitignore` matches, committed or not."""

import posixpath
from collections.abc import Iterable
from typing import Any

from msgspec import Struct

from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import folder_of, table
from semver_bot._languages.python.wheels.project import CannotTell, Placed, Project, is_within, list_setting, relative


class _Target(Struct, frozen=True):
    """The settings of the wheel or of the source archive, over those that both share."""

    path: str
    settings: dict[str, Any]

    def strings(self, key: str) -> list[str]:
        return list_setting(self.settings.get(key), self.path, key)

    def paths(self, key: str) -> list[str]:
        return list(map(folder_of, self.strings(key)))

    def mapping(self, key: str) -> dict[str, str]:
        return {folder_of(source): folder_of(str(place)) for source, place in table(self.settings.get(key)).items()}


def placed(project: Project) -> Placed:
    wheel, archive = _target(project, "wheel"), _target(project, "sdist")
    if not any(wheel.strings(key) for key in ("include", "packages", "only-include")):
        if not (packages := _default_packages(project, wheel)):
            return _forced(project, wheel)
        wheel.settings["packages"] = packages
    # The usual build makes the wheel from the source archive.
    archived = _selected(project, archive, project.files) | set(_forced(project, archive))
    found = {path: _place_of(path, wheel) for path in _selected(project, wheel, archived)}
    return found | _forced(project, wheel)


def _target(project: Project, name: str) -> _Target:
    path, build = "pyproject.toml", dig(project.pyproject, "tool", "hatch", "build")
    if "build" in (own_file := project.tree.toml("hatch.toml")):
        path, build = "hatch.toml", own_file["build"]
    return _Target(path, table(build) | table(dig(build, "targets", name)))


def _default_packages(project: Project, wheel: _Target) -> list[str]:
    for name in (project.import_name, project.import_name.lower()):
        for start in (f"{name}/__init__.py", f"src/{name}/__init__.py", f"{name}.py"):
            if start in project.files:
                return [start.removesuffix("/__init__.py")]
        namespaces = [
            path.partition("/")[0] for path in project.files if path.partition("/")[2] == f"{name}/__init__.py"
        ]
        if len(namespaces) == 1:
            return namespaces
    if wheel.settings.get("force-include") or wheel.settings.get("bypass-selection"):
        return []
    raise CannotTell(wheel.path, f"leads Hatch to `{project.import_name}`, which is not there")


def _selected(project: Project, target: _Target, paths: Iterable[str]) -> set[str]:
    chosen = set(paths)
    only = target.paths("only-include") or target.paths("packages")
    if only:
        chosen = {path for path in chosen if any(is_within(path, start) for start in only)}
    kept = set(chosen)
    if not only and (include := target.strings("include")):
        kept = _matching(kept, include, target.path)
    if target.settings.get("only-packages"):
        kept = {path for path in kept if f"{posixpath.dirname(path)}/__init__.py" in project.files}
    excluded = _matching(kept, [*_ignored(project, target), *target.strings("exclude")], target.path)
    # A file that is named on its own ships, whatever would exclude it.
    return (kept - excluded) | (chosen & set(only)) | _matching(chosen, target.strings("artifacts"), target.path)


def _ignored(project: Project, target: _Target) -> list[str]:
    if target.settings.get("ignore-vcs") or ".gitignore" not in project.tree.files:
        return []
    return project.tree.text(".gitignore").splitlines()


def _matching(paths: set[str], patterns: list[str], manifest: str) -> set[str]:
    if not patterns:
        return set()
    from pathspec import GitIgnoreSpec

    try:
        return set(filter(GitIgnoreSpec.from_lines(patterns).match_file, paths))
    except ValueError as error:
        raise CannotTell(manifest, f"has a pattern, itself or in .gitignore, that is not valid ({error})") from None


def _place_of(path: str, wheel: _Target) -> str:
    if isinstance(wheel.settings.get("sources"), dict):
        sources = wheel.mapping("sources")
    else:
        sources = dict.fromkeys(wheel.paths("sources"), "")
    for package in wheel.paths("packages"):
        if root := posixpath.dirname(package):
            sources.setdefault(root, "")
    for source, place in sources.items():
        if is_within(path, source):
            return posixpath.join(place, relative(path, source))
    return path


def _forced(project: Project, target: _Target) -> Placed:
    return {
        path: place if path == source else posixpath.join(place, relative(path, source))
        for source, place in target.mapping("force-include").items()
        for path in project.under(source)
    }
