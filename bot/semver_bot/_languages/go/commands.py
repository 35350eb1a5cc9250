"""The commands that `go install` offers: the `main` packages."""

import posixpath
from collections.abc import Collection, Iterator

from semver_bot._git.tree import Tree
from semver_bot._languages.go.go_mod import module_path, without_major
from semver_bot._languages.go.sources import packages_in
from semver_bot._languages.language import InstalledCommand
from semver_bot._patterns import lazy_pattern

_NOT_INSTALLED = lazy_pattern(r"(?:^|/)(?:examples?|internal|testdata|tools|vendor|[_.][^/]*)/|_test\.go$")


def installed(tree: Tree) -> Iterator[InstalledCommand]:
    """Each command's entry is its folder. Those under `cmd/` come first, so that they win where names clash."""
    mains = _main_files(tree)
    for folder in sorted(mains, key=lambda folder: ("cmd" not in folder.split("/"), folder)):
        import_path = folder or module_path(tree) or tree.root.rstrip("/") or "main"
        yield InstalledCommand(
            posixpath.basename(without_major(import_path)), mains[folder], entry=folder, is_committed=True
        )


def may_have_moved(old: Tree, new: Tree, changed: Collection[str]) -> bool:
    manifests = (path for path in changed if posixpath.basename(path) == "go.mod")
    if any(module_path(old, path) != module_path(new, path) for path in manifests):
        return True
    sources = [path for path in changed if path.endswith(".go")]
    return not _in_main(old, sources) <= _in_main(new, sources)


def _in_main(tree: Tree, paths: list[str]) -> set[str]:
    packages = packages_in(tree, [path for path in paths if path in tree.files])
    return {path for path, package in packages.items() if package == "main"}


def _main_files(tree: Tree) -> dict[str, str]:
    """One file of each `main` package, by its folder."""
    unread: dict[str, list[str]] = {}
    for path in tree.files:
        if path.endswith(".go") and not _NOT_INSTALLED.search(path):
            unread.setdefault(posixpath.dirname(path), []).append(path)
    mains: dict[str, str] = {}
    # One file that is built says what its folder's package is, so most folders cost one read.
    while unread:
        samples = [paths.pop() for paths in unread.values()]
        for path, package in packages_in(tree, samples).items():
            del unread[posixpath.dirname(path)]
            if package == "main":
                mains[posixpath.dirname(path)] = path
        unread = {folder: paths for folder, paths in unread.items() if paths}
    return mains
