"""What a project's build configuration says about where its packages are."""

import posixpath
from collections.abc import Iterator
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import folder_of, strings, table
from semver_bot._languages.python.setuptools_config import from_setup_cfg, from_setup_py


class Source(Struct, frozen=True):
    """A folder on the import path, with globs for the dotted names in it. With none, whatever is there counts."""

    folder: str
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    package: str = ""
    """The name of the package, where the folder is the package itself under another name."""


def configured_sources(tree: Tree) -> list[Source]:
    tool = dig(tree.toml("pyproject.toml"), "tool")
    sources = [*_setuptools(dig(tool, "setuptools")), *_hatch_and_its_like(tool), *_poetry(tool), *_flit_or_uv(tool)]
    sources = sources or list(_setuptools(from_setup_cfg(tree))) or list(_setuptools(from_setup_py(tree)))
    return [replace(source, folder=folder_of(source.folder)) for source in sources]


def _setuptools(settings: Any) -> Iterator[Source]:
    folders = {name: folder for name, folder in table(dig(settings, "package-dir")).items() if isinstance(folder, str)}
    root = folders.get("", "")
    yield from (Source(folder, package=package) for package, folder in folders.items() if package)
    find = dig(settings, "packages", "find")
    if isinstance(find, dict):
        for where in strings(find.get("where")) or (root,):
            yield Source(where, strings(find.get("include")), strings(find.get("exclude")))
    names = (*strings(dig(settings, "packages")), *strings(dig(settings, "py-modules")))
    if names or (root and find is None):
        yield Source(root, names)


def _hatch_and_its_like(tool: Any) -> Iterator[Source]:
    hatch = dig(tool, "hatch", "build")
    wheel = dig(hatch, "targets", "wheel")
    packages = dig(wheel, "packages") or dig(hatch, "packages") or dig(tool, "scikit-build", "wheel", "packages")
    for path in strings(packages):
        folder, name = posixpath.split(folder_of(path))
        yield Source(folder, (name.removesuffix(".py"),))
    for roots in (
        dig(wheel, "sources"),
        dig(tool, "maturin", "python-source"),
        dig(tool, "pdm", "build", "package-dir"),
    ):
        yield from map(Source, strings(roots))


def _poetry(tool: Any) -> Iterator[Source]:
    packages = dig(tool, "poetry", "packages")
    for package in packages if isinstance(packages, list) else ():
        if strings(dig(package, "format")) != ("sdist",):
            paths = (glob.split("/*")[0].removesuffix(".py") for glob in strings(dig(package, "include")))
            yield Source("".join(strings(dig(package, "from"))), tuple(path.replace("/", ".") for path in paths))


def _flit_or_uv(tool: Any) -> Iterator[Source]:
    uv = dig(tool, "uv", "build-backend")
    roots = strings(dig(uv, "module-root"))
    if names := strings(dig(tool, "flit", "module", "name") or dig(uv, "module-name")):
        yield from (Source(folder, names) for folder in roots or ("src", ""))
    else:
        yield from map(Source, roots)
