"""What Poetry ships. It also leaves out what git ignores, but no file that is committed."""

import posixpath
from typing import Any

from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import folder_of, strings
from semver_bot._languages.python.wheels.project import CannotTell, Placed, Project, list_setting, matching, relative


def placed(project: Project) -> Placed:
    settings = dig(project.pyproject, "tool", "poetry")
    excluded = matching(project.files, list_setting(dig(settings, "exclude"), "pyproject.toml", "exclude"))
    included = matching(project.files, _included_in_the_wheel(dig(settings, "include")))
    found: Placed = {path: path for path in included}
    for package in _packages(project, dig(settings, "packages")):
        root, destination = (folder_of("".join(strings(package.get(key)))) for key in ("from", "to"))
        for path in matching(project.files, [posixpath.join(root, package["include"])]):
            if path in included or path not in excluded:
                found[path] = posixpath.join(destination, relative(path, root))
    return found


def _included_in_the_wheel(entries: object) -> list[str]:
    """An entry that names no format is for the source archive alone."""
    tables = [entry for entry in entries if isinstance(entry, dict)] if isinstance(entries, list) else []
    return [path for entry in tables if "wheel" in strings(entry.get("format")) for path in strings(entry.get("path"))]


def _packages(project: Project, listed: object) -> list[dict[str, Any]]:
    listed = listed or []
    if not isinstance(listed, list) or not all(isinstance(dig(package, "include"), str) for package in listed):
        raise CannotTell("pyproject.toml", "has an entry in `packages` with no `include`")
    if for_the_wheel := [package for package in listed if "wheel" in strings(package.get("format", "wheel"))]:
        return for_the_wheel
    name = project.import_name.lower()
    for root in ("", "src"):
        for include in (name, f"{name}.py"):
            if project.under(posixpath.join(root, include)):
                return [{"include": include, "from": root}]
    if dig(project.pyproject, "tool", "poetry", "package-mode") is False:
        return []
    raise CannotTell("pyproject.toml", f"leads Poetry to `{name}`, which is not there")
