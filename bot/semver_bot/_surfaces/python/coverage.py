"""What the surface sees of a tree, told from the list of its files and from its build configuration."""

from collections.abc import Collection, Iterator

from semver_bot._model import BlindSpot
from semver_bot._surfaces.interface import Coverage
from semver_bot._surfaces.python.resolving.exports import has_public_name
from semver_bot._surfaces.python.resolving.package import Package


def coverage_of(package: Package, touched: Collection[str]) -> Coverage:
    public = [module for name, module in package.modules.items() if has_public_name(name)]
    has_api = any(module.files or module.compiled for module in public)
    return Coverage(has_api, (*_compiled(package, touched),))


def _compiled(package: Package, touched: Collection[str]) -> Iterator[BlindSpot]:
    """A compiled module with no stub counts where it is all that a caller imports, or where it was edited."""
    for name, module in package.modules.items():
        is_unread = module.compiled and not module.files and has_public_name(name)
        if is_unread and ("." not in name or module.compiled in touched):
            message = f"{package.tree.root}{module.compiled} is compiled, so the names in `{name}` were not read."
            yield BlindSpot("entry-unread", message, "Commit a `.pyi` stub beside it.")
