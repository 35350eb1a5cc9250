"""Every surface of one package, across several states of its tree."""

from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

import msgspec
from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._errors import CannotJudge, Unreadable
from semver_bot._findings import Finding, Symbol, worst_first
from semver_bot._git.tree import Tree
from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use
from semver_bot._surfaces.registry import SURFACES

T = TypeVar("T")


class Snapshots:
    """Named states of a package: a base, a head, and any number of releases.

    A file that the head leaves unreadable stops the verdict. For any other unreadable file a readable copy stands in,
    so that an old fault blocks nothing and its repair can be merged.
    """

    def __init__(
        self,
        trees: Mapping[str, Tree],
        settings: Settings,
        cache: Cache,
        surfaces: Collection[str] = SURFACES,
        release: Callable[[], Tree] | None = None,
    ) -> None:
        """`release` gives the state whose copies are the first to stand in. It is asked only when one is needed."""
        self._release = release
        self._trees = dict(trees)
        self._settings = settings
        self._cache = cache
        self._surfaces = [SURFACES[name] for name in surfaces]
        self._apis: dict[tuple[str, str], Api] = {}
        self._originals = dict(trees)
        self._unreadable: set[str] = set()
        self._touched = trees["head"].changed_from(trees["base"])

    def add(self, state: str, tree: Tree) -> None:
        self._trees.setdefault(state, tree)

    @property
    def touched(self) -> Collection[str]:
        """The files that differ between the base and the head."""
        return self._touched

    def unreadable(self, state: str) -> list[str]:
        """The files of that state that had to be worked around so far."""
        tree = self._originals[state]
        return [tree.root + path for path, content in tree.files.items() if content in self._unreadable]

    def are_equal(self, one: str, other: str) -> bool:
        return self._trees[one].digest == self._trees[other].digest

    def changes(self, since: str, focus: Collection[Finding] | None = None) -> list[Finding]:
        """From one state to the head, worst first. A focus narrows the work to the symbols of those changes."""
        changed = self._touched if since == "base" else self._trees["head"].changed_from(self._trees[since])
        found: list[Finding] = []
        for surface in self._surfaces:
            names = None if focus is None else _paths_on(surface.name, focus)
            if names != [] and surface.concerns(changed, self._settings):
                found += self._changes(surface.name, since, names)
        return list(worst_first(found))

    def _changes(self, surface: str, since: str, names: list[str] | None) -> list[Finding]:
        def compare() -> list[Finding]:
            changes = self._api(surface, "head").changes_since(self._api(surface, since), names)
            return [replace(change, path=self._trees["head"].root + change.path) for change in changes]

        return self._ask(("changes", surface, names), (since, "head"), list[Finding], compare)

    def symbols(self, state: str) -> list[Symbol]:
        def collect() -> list[Symbol]:
            symbols = (symbol for api in self._apis_present_in(state) for symbol in api.symbols())
            return [replace(symbol, path=self._trees[state].root + symbol.path) for symbol in symbols]

        return self._ask(("symbols", [surface.name for surface in self._surfaces]), (state,), list[Symbol], collect)

    def coverage(self) -> Coverage:
        """What the surfaces see of the head, and what they cannot."""
        touched = sorted(self._touched)

        def collect() -> Coverage:
            answers = [api.coverage(touched) for api in self._apis_present_in("head")]
            spots = tuple(spot for answer in answers for spot in answer.blind_spots)
            return Coverage(any(answer.has_api for answer in answers), spots)

        question = ("coverage", [surface.name for surface in self._surfaces], touched)
        return self._ask(question, ("head",), Coverage, collect)

    def find(self, state: str, surface: str, name: str) -> Symbol | None:
        def look() -> list[Symbol]:
            return [symbol] if (symbol := self._api(surface, state).find(name)) else []

        return next(iter(self._ask(("find", surface, name), (state,), list[Symbol], look)), None)

    def uses(self, state: str, path: str) -> list[tuple[str, Use]]:
        """What a caller's file refers to, each with the name of its surface."""

        def collect() -> list[tuple[str, Use]]:
            surfaces = (surface.name for surface in self._surfaces if surface.concerns([path], self._settings))
            try:
                return [(surface, use) for surface in surfaces for use in self._api(surface, state).uses(path)]
            except Unreadable as error:
                if error.path != self._trees[state].root + path:
                    raise
                return []  # A caller's file is not public, so it may be as broken as it likes.

        return self._ask(("uses", path), (state,), list[tuple[str, Use]], collect)

    def _apis_present_in(self, state: str) -> list[Api]:
        files = self._trees[state].files
        return [self._api(surface.name, state) for surface in self._surfaces if surface.concerns(files, self._settings)]

    def _api(self, surface: str, state: str) -> Api:
        if (surface, state) not in self._apis:
            self._apis[surface, state] = SURFACES[surface].open(self._trees[state], self._settings, self._cache)
        return self._apis[surface, state]

    def _ask(self, question: object, states: Collection[str], shape: type[T], answer: Callable[[], T]) -> T:
        while True:
            digests = [self._trees[state].digest for state in states]
            key = msgspec.json.encode((question, digests, self._settings)).decode()
            try:
                return self._cache.remember(key, shape, answer)
            except Unreadable as error:
                self._work_around(error)
            except RecursionError:
                raise CannotJudge(f"A declaration cannot be compared: {TOO_DEEP}.") from None

    def _work_around(self, error: Unreadable) -> None:
        path = error.path.removeprefix(self._trees["head"].root)
        if path in self._touched and self._trees["head"].files.get(path) == error.content_id:
            raise error
        self._unreadable.add(error.content_id)
        if self._release:
            self.add("release", self._release())
        donors = (self._trees[state] for state in ("release", "base", "head") if state in self._trees)
        donor = next((tree for tree in donors if tree.files.get(path) not in {None, *self._unreadable}), None)
        if donor is self._trees["head"] and path in self._touched:
            self._read_through(donor, path)
        faulty = [state for state, tree in self._trees.items() if tree.files.get(path) == error.content_id]
        if not faulty:
            raise error
        for state in faulty:
            self._trees[state] = self._trees[state].with_file_of(donor, path)
        self._apis.clear()

    def _read_through(self, tree: Tree, path: str) -> None:
        """Raises if the file is unreadable. Once it stands in for the other side, no comparison would open it."""
        trees = {"base": tree.with_file_of(None, path), "head": tree}
        Snapshots(trees, self._settings, self._cache, [surface.name for surface in self._surfaces]).changes("base")


def _paths_on(surface: str, findings: Collection[Finding]) -> list[str]:
    return sorted({path for finding in findings if finding.surface == surface for path in finding.paths})
