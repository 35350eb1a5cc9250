"""The commands that installing an npm package puts on the path: its `bin`."""

from collections.abc import Collection, Iterator

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import joined
from semver_bot._languages.javascript.packages import packages_of
from semver_bot._languages.language import InstalledCommand


def installed(tree: Tree) -> Iterator[InstalledCommand]:
    """Each command's entry is its script's path, as the manifest spells it."""
    for package in packages_of(tree):
        scripts = package.manifest.get("bin")
        if isinstance(scripts, str):
            scripts = {package.name.rpartition("/")[2]: scripts}
        if package.is_published and isinstance(scripts, dict):
            for name, script in scripts.items():
                is_committed = joined(package.folder, str(script)) in tree.files
                yield InstalledCommand(name, package.manifest_path, entry=str(script), is_committed=is_committed)


def may_have_moved(_old: Tree, _new: Tree, changed: Collection[str]) -> bool:
    return any(path.endswith((".json", "pnpm-workspace.yaml")) for path in changed)
