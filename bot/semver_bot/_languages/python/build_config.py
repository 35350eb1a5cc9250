"""What a project's build configuration says about where its packages are."""

import ast
import posixpath
from collections.abc import Iterator
from typing import Any

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import setup_arguments, setup_cfg


class Source(Struct, frozen=True):
    """A folder on the import path, and globs for the dotted names in it that ship. None: whatever is found there."""

    folder: str
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    package: str = ""
    """The name of the package, where the folder is the package itself under another name."""


def configured_sources(tree: Tree) -> list[Source]:
    tool = dig(tree.toml("pyproject.toml"), "tool")
    sources = [*_setuptools(dig(tool, "setuptools")), *_other_backends(tool)]
    sources = sources or [*_setuptools(_from_setup_cfg(tree))] or [*_setuptools(_from_setup_py(tree))]
    return [Source(_folder(s.folder), s.include, s.exclude, s.package) for s in sources]


def _setuptools(table: Any) -> Iterator[Source]:
    folders = dig(table, "package-dir")
    folders = {k: v for k, v in folders.items() if isinstance(v, str)} if isinstance(folders, dict) else {}
    root = folders.get("", "")
    yield from (Source(folder, package=package) for package, folder in folders.items() if package)
    find = dig(table, "packages", "find")
    if isinstance(find, dict):
        for where in _strings(find.get("where")) or (root,):
            yield Source(where, _strings(find.get("include")), _strings(find.get("exclude")))
    names = (*_strings(dig(table, "packages")), *_strings(dig(table, "py-modules")))
    if names or (root and find is None):
        yield Source(root, names)


def _other_backends(tool: Any) -> Iterator[Source]:
    hatch = dig(tool, "hatch", "build")
    wheel = dig(hatch, "targets", "wheel")
    for path in _strings(
        dig(wheel, "packages") or dig(hatch, "packages") or dig(tool, "scikit-build", "wheel", "packages")
    ):
        folder, name = posixpath.split(_folder(path))
        yield Source(folder, (name.removesuffix(".py"),))
    folders = (dig(wheel, "sources"), dig(tool, "maturin", "python-source"), dig(tool, "pdm", "build", "package-dir"))
    yield from (Source(folder) for value in folders for folder in _strings(value))
    packages = dig(tool, "poetry", "packages")
    for package in packages if isinstance(packages, list) else ():
        if _strings(dig(package, "format")) != ("sdist",):
            names = tuple(
                name.split("/*")[0].removesuffix(".py").replace("/", ".") for name in _strings(dig(package, "include"))
            )
            yield Source("".join(_strings(dig(package, "from"))), names)
    uv = dig(tool, "uv", "build-backend")
    if names := _strings(dig(tool, "flit", "module", "name") or dig(uv, "module-name")):
        yield from (Source(folder, names) for folder in _strings(dig(uv, "module-root")) or ("src", ""))
    else:
        yield from map(Source, _strings(dig(uv, "module-root")))


def _from_setup_cfg(tree: Tree) -> dict[str, Any]:
    sections = setup_cfg(tree)
    options = sections.get("options", {})
    mappings = (line.rpartition("=") for line in options.get("package_dir", "").splitlines() if line.strip())
    find = {key: _words(value) for key, value in sections.get("options.packages.find", {}).items()}
    packages = options.get("packages", "")
    return {
        "package-dir": {package.strip(): folder.strip() for package, _, folder in mappings},
        "packages": {"find": find} if packages.strip().startswith("find") else _words(packages),
        "py-modules": _words(options.get("py_modules", "")),
    }


def _from_setup_py(tree: Tree) -> dict[str, Any]:
    arguments = setup_arguments(tree)
    table = {key.replace("_", "-"): _literal(value) for key, value in arguments.items()}
    if isinstance(call := arguments.get("packages"), ast.Call) and "find_" in ast.unparse(call.func):
        find = dict(zip(("where", "exclude", "include"), map(_literal, call.args), strict=False))
        table["packages"] = {"find": find | {str(keyword.arg): _literal(keyword.value) for keyword in call.keywords}}
    return table


def _literal(node: ast.expr) -> Any:
    try:
        return ast.literal_eval(node)
    except (ValueError, TypeError):
        return None


def _strings(value: Any) -> tuple[str, ...]:
    values = value if isinstance(value, list | tuple) else [value]
    return tuple(item for item in values if isinstance(item, str))


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _folder(path: str) -> str:
    folder = posixpath.normpath(path).strip("/")
    return "" if folder == "." else folder
