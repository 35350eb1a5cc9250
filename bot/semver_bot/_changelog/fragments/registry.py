"""The list of fragment tools, and which of them a package uses."""

from collections.abc import Collection, Iterator
from contextlib import suppress

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._changelog.entries import Entry
from semver_bot._changelog.fragments.changesets import CHANGESETS
from semver_bot._changelog.fragments.flat_tools import BLURB, JSON_NOTES
from semver_bot._changelog.fragments.go_changelog import GO_CHANGELOG
from semver_bot._changelog.fragments.scriv import SCRIV
from semver_bot._changelog.fragments.tool import Folder, Tool
from semver_bot._changelog.fragments.towncrier import TOWNCRIER
from semver_bot._changelog.fragments.yaml_tools import CHANGIE, CHLOGGEN, RENO
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import package_names

_TOOLS = (TOWNCRIER, SCRIV, RENO, CHANGESETS, CHANGIE, CHLOGGEN, GO_CHANGELOG, BLURB, JSON_NOTES)


class Fragments(Struct, frozen=True):
    """One package's fragments in one folder."""

    tool: Tool
    folder: Folder
    only_about: tuple[str, ...] = ()
    """The package's names, where the folder serves other packages too."""

    @property
    def path(self) -> str:
        """From the repository's root."""
        return self.folder.tree.root + self.folder.path

    def entries(self, among: Collection[str], cache: Cache, *, skip_unreadable: bool) -> Iterator[Entry]:
        """Those in the files `among`, which are named from the repository's root."""
        ignored = [Unreadable] if skip_unreadable else []
        for path in self.folder.fragments():
            if self.folder.tree.root + path in among and self._is_about_the_package(path):
                with suppress(*ignored):
                    yield from self.tool.read(self.folder, path, cache)

    def _is_about_the_package(self, path: str) -> bool:
        if not self.only_about or self.tool.packages_in is None:
            return True
        return any(name in self.only_about for name in self.tool.packages_in(self.folder, path))


def fragments_of(package: Tree, repository: Tree) -> list[Fragments]:
    """Of two tools that claim one folder, the first has it."""
    found: dict[str, Fragments] = {}
    for tool in _TOOLS:
        if folder := tool.find(package):
            found.setdefault(folder.path, Fragments(tool, folder))
        elif package.root and tool.packages_in and (shared := tool.find(repository)):
            found.setdefault(shared.path, Fragments(tool, shared, tuple(package_names(package))))
    return list(found.values())
