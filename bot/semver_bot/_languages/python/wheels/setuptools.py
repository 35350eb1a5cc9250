"""What setuptools ships: the packages that are listed or found, and whatever comes along as their data."""

import posixpath
from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import Any

from msgspec import Struct

from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import MANIFESTS, folder_of, strings, table
from semver_bot._languages.python.setuptools_config import COMPUTED, from_setup_cfg, from_setup_py, is_computed
from semver_bot._languages.python.wheels.manifest_in import archived
from semver_bot._languages.python.wheels.project import CannotTell, Placed, Project, list_setting, matching, relative
from semver_bot._patterns import lazy_pattern

_DECISIVE = ("packages", "package-dir", "py-modules", "package-data", "include-package-data", "exclude-package-data")
_LISTS_COMMITTED_FILES = lazy_pattern(r"(?i)setuptools[-_](?:scm|git(?![-_]versioning))|use_scm_version")
_NOT_DISCOVERED = lazy_pattern(
    r"(?:ci|bin|debian|docs?|documentation|manpages|news|newsfragments|changelog|tests?|unit_tests?|examples?|scripts"
    r"|tools|utils?|python|build|dist|venv|env|requirements|tasks|fabfile|site_scons|benchmarks?|exercises?|htmlcov"
    r"|setup|conftest|noxfile|toxfile|pavement|dodo|manage|conanfile|[._].*)"
)


class _Settings(Struct, frozen=True):
    path: str
    """The file that lists the packages."""
    values: dict[str, Any]

    def strings(self, key: str) -> list[str]:
        return list_setting(self.values.get(key), self.path, key)


def placed(project: Project) -> Placed:
    settings = _settings_of(project)
    folders = {package: folder_of(str(folder)) for package, folder in table(settings.values.get("package-dir")).items()}
    if settings.values.keys().isdisjoint(("packages", "py-modules")):
        packages, modules = _discovered(project, folders)
    else:
        packages, modules = _packages(project, settings, folders), settings.strings("py-modules")
    found: Placed = {}
    for module in modules:
        package, _, name = module.rpartition(".")
        found[posixpath.join(_folder_of(package, folders), f"{name}.py")] = f"{module.replace('.', '/')}.py"
    return _with_packages(project, settings, packages, {path: found[path] for path in found.keys() & project.files})


def _settings_of(project: Project) -> _Settings:
    in_pyproject = table(dig(project.pyproject, "tool", "setuptools"))
    in_setup_py, in_setup_cfg = from_setup_py(project.tree), from_setup_cfg(project.tree)
    for key in _DECISIVE:
        if key not in in_pyproject and is_computed(in_setup_py, key):
            raise CannotTell("setup.py", f"gives `{key.replace('-', '_')}` in a way that cannot be read")
    if "pbr" in in_setup_py:
        raise CannotTell("setup.py", "leaves the list of packages to pbr")
    defaults = {"include-package-data": "project" in project.pyproject}
    path = "pyproject.toml" if "packages" in in_pyproject else "setup.py" if "packages" in in_setup_py else "setup.cfg"
    return _Settings(
        path if path in project.tree.files else "pyproject.toml", defaults | in_setup_cfg | in_setup_py | in_pyproject
    )


def _folder_of(package: str, folders: dict[str, str]) -> str:
    """Where a package lies, by the nearest package above it that `package-dir` places."""
    parts = package.split(".") if package else []
    for depth in range(len(parts), -1, -1):
        if (start := folders.get(".".join(parts[:depth]))) is not None:
            return folder_of(posixpath.join(start, *parts[depth:]))
    return "/".join(parts)


def _packages(project: Project, settings: _Settings, folders: dict[str, str]) -> dict[str, str]:
    """The folder of each package."""
    find = dig(settings.values.get("packages"), "find")
    if not isinstance(find, dict):
        return {package: _folder_of(package, folders) for package in settings.strings("packages")}
    if COMPUTED in find.values():
        raise CannotTell(settings.path, "looks for packages in a way that cannot be read")
    include, exclude = strings(find.get("include")) or ("*",), strings(find.get("exclude"))
    found: dict[str, str] = {}
    for where in map(folder_of, strings(find.get("where")) or (folders.get("", ""),)):
        found |= _found_in(project, where, find.get("namespaces", True))
    return {name: folder for name, folder in found.items() if _is_named(name, include) and not _is_named(name, exclude)}


def _found_in(project: Project, where: str, with_namespaces: bool) -> dict[str, str]:
    packages = {}
    for folder in {posixpath.dirname(path) for path in project.under(where)} - {where}:
        parts = relative(folder, where).split("/")
        for depth, part in enumerate(parts, start=1):
            inner = posixpath.join(where, *parts[:depth])
            if "." in part or not (with_namespaces or f"{inner}/__init__.py" in project.files):
                break
            packages[".".join(parts[:depth])] = inner
    return packages


def _is_named(package: str, globs: Iterable[str]) -> bool:
    return any(fnmatchcase(package, glob) for glob in globs)


def _discovered(project: Project, folders: dict[str, str]) -> tuple[dict[str, str], list[str]]:
    """The packages and modules of a project that lists neither. It adds to `folders` what it finds out."""
    packages = {}
    for package, folder in folders.items():
        if package:
            packages[package] = folder
            packages |= {f"{package}.{inner}": path for inner, path in _found_in(project, folder, True).items()}
    if packages:
        return packages, []
    root = folders.setdefault("", "src" if project.under("src") else "")
    packages = _found_in(project, root, with_namespaces=True)
    loose = [relative(path, root) for path in project.under(root) if posixpath.dirname(path) == root]
    modules = [name.removesuffix(".py") for name in loose if name.endswith(".py")]
    if root:
        return packages, modules
    packages = {name: path for name, path in packages.items() if not _NOT_DISCOVERED.fullmatch(name.partition(".")[0])}
    return packages, [] if packages else [name for name in modules if not _NOT_DISCOVERED.fullmatch(name)]


def _with_packages(project: Project, settings: _Settings, packages: dict[str, str], modules: Placed) -> Placed:
    found, as_data = dict(modules), {}
    for package, folder in packages.items():
        places = {path: f"{package.replace('.', '/')}/{relative(path, folder)}" for path in project.under(folder)}
        own = {path for path in places if posixpath.dirname(path) == folder}
        declared = _data(settings, "package-data", package, folder, places)
        withheld = _data(settings, "exclude-package-data", package, folder, places)
        for path, place in places.items():
            is_module = path in own and path.endswith(".py")
            if is_module or ((path in own or path in declared) and path not in withheld):
                found[path] = place
            elif path not in withheld:
                as_data[path] = place
    # The usual build makes the wheel from the source archive.
    archive = archived(project, set(project.files if _archives_all_that_is_committed(project) else found))
    if settings.values["include-package-data"]:
        found = as_data | found
    return {path: place for path, place in found.items() if path in archive}


def _data(settings: _Settings, key: str, package: str, folder: str, paths: Iterable[str]) -> set[str]:
    by_package = table(settings.values.get(key))
    globs = [glob for name in ("", "*", package) for glob in strings(by_package.get(name))]
    return matching(paths, [posixpath.join(folder, glob) for glob in globs], with_contents=False)


def _archives_all_that_is_committed(project: Project) -> bool:
    """A plugin that asks git for the version also hands setuptools the list of committed files."""
    manifests = (path for path in MANIFESTS if path in project.tree.files)
    return any(_LISTS_COMMITTED_FILES.search(project.tree.text(path)) for path in manifests)
