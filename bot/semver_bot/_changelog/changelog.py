"""A package's changelog, and what a pull request adds to it."""

import posixpath
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property

from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._changelog.entries import UNRELEASED, Block, Entry, entries_in, gained
from semver_bot._changelog.fragments.registry import Fragments, fragments_of
from semver_bot._changelog.generated import generator_in
from semver_bot._changelog.habits import Habits, Section
from semver_bot._changelog.headings import is_section_heading, says_unreleased, sections_of, version_of
from semver_bot._changelog.locating import ChangelogFile, changelog_files
from semver_bot._changelog.markup.outline import Heading, Outline
from semver_bot._changelog.markup.reading import markup_of, outline_of
from semver_bot._git.tree import Tree
from semver_bot._patterns import lazy_pattern
from semver_bot._text import has_word
from semver_bot._versions import Version

_TOP_LEVEL_BLOCK = lazy_pattern(r"\n\n(?=\S)")
_SHORT_LINE_AT_THE_MARGIN = lazy_pattern(r"(?m)^(?![-*+] |\s).{1,60}$")
# Enough to show the style of the headings, and to finish the block that holds the last edit.
_STYLE_CHARACTERS = 6000
_CONTEXT_CHARACTERS = 500


class Changelog:
    """The changelog files and fragments of the package in `folder`, in one tree of the whole repository."""

    def __init__(self, repository: Tree, folder: str, habits: Habits, cache: Cache) -> None:
        self.repository = repository
        self.package = repository.subtree(folder)
        self.habits = habits
        self._folder = folder
        self._cache = cache
        self._entries: dict[ChangelogFile, list[Entry]] = {}

    @cached_property
    def files(self) -> list[ChangelogFile]:
        return changelog_files(self.repository, self._folder, self.habits.path)

    @cached_property
    def fragments(self) -> list[Fragments]:
        return fragments_of(self.package, self.repository)

    @cached_property
    def generator(self) -> str | None:
        """The tool that writes the changelog from the titles of pull requests."""
        return generator_in(self.package) or generator_in(self.repository)

    @property
    def exists(self) -> bool:
        return bool(self.files or self.fragments or self.generator)

    def text(self, path: str) -> str:
        return self.repository.text(path) if path in self.repository.files else ""

    def outline(self, path: str, characters: int | None = _STYLE_CHARACTERS) -> Outline:
        """The outline of about that many of the first characters: a long history costs nothing if it is left alone."""
        text = self.text(path)
        end = None if characters is None else _TOP_LEVEL_BLOCK.search(text, characters)
        return outline_of(path, text[: end.start()] if end else text, self._cache, markup_of(path, text))

    def is_section(self, heading: str) -> bool:
        return is_section_heading(heading) or bool(self.habits.sections_of(heading))

    def sections_of(self, title: str) -> frozenset[Section]:
        return sections_of(title) | self.habits.sections_of(title)

    def is_flat(self, path: str) -> bool:
        return not self._has_heading(path, self.is_section)

    def _has_heading(self, path: str, fits: Callable[[str], bool]) -> bool:
        def is_in(outline: Outline) -> bool:
            return any(isinstance(part, Heading) and fits(part.text) for part in outline)

        if is_in(self.outline(path)):
            return True
        may_be_further_down = any(map(fits, _SHORT_LINE_AT_THE_MARGIN.findall(self.text(path))))
        return may_be_further_down and is_in(self.outline(path, None))

    @cached_property
    def _has_a_place_for_deprecations(self) -> bool:
        def fits(title: str) -> bool:
            return self.is_section(title) and "deprecated" in self.sections_of(title)

        types = (title for each in self.fragments for pair in each.folder.types.items() for title in pair)
        return any(map(fits, types)) or any(self._has_heading(file.path, fits) for file in self.files[:1])

    def final_versions(self) -> set[Version]:
        """The newest versions that have a block or a file, and are not marked as still to come."""
        versions: set[Version] = set()
        for file in self.files[:1]:
            texts = [part.text for part in self.outline(file.path)]
            headings = {part.text for part in self.outline(file.path) if isinstance(part, Heading)}
            for text, below in zip(texts, [*texts[1:], ""], strict=False):
                is_open = says_unreleased(text) or (below in headings and says_unreleased(below))
                if text in headings and not is_open and (version := version_of(text)):
                    versions.add(version)
        return versions

    def entries_with(self, words: Collection[str]) -> list[Entry]:
        """Every entry, released or not, that has one of the words."""

        def has_one(text: str) -> bool:
            return any(has_word(text, word) for word in words)

        entries = list(self._entries_of_all_fragments)
        for file in self.files:
            if has_one(self.text(file.path)):
                entries += self._entries_of(file)
        return self._placed(entry for entry in entries if has_one(entry.text))

    @cached_property
    def _entries_of_all_fragments(self) -> list[Entry]:
        return list(self._fragment_entries(self.repository.files, skip_unreadable=True))

    def _entries_of(self, file: ChangelogFile) -> list[Entry]:
        if file not in self._entries:
            whole = self.outline(file.path, None)
            self._entries[file] = list(entries_in(whole, self.is_flat(file.path), _first_block(file)))
        return self._entries[file]

    def new_entries(self, base: "Changelog") -> list[Entry]:
        """What this one has and the base lacks, in any block."""
        changed = self.repository.changed_from(base.repository)
        # A fragment that was already broken must not block its own repair.
        before = list(base._fragment_entries(changed, skip_unreadable=True))
        after = list(self._fragment_entries(changed, skip_unreadable=False))
        kept = {file.path: file for file in self.files if file.path in changed}
        for path in dict.fromkeys([*kept, *(file.path for file in base.files if file.path in changed)]):
            old, new = base.text(path), self.text(path)
            unchanged_end = len(posixpath.commonprefix([old[::-1], new[::-1]]))
            before += entries_in(base.outline(path, len(old) - unchanged_end + _CONTEXT_CHARACTERS), is_flat=False)
            if path in kept:
                top = self.outline(path, len(new) - unchanged_end + _CONTEXT_CHARACTERS)
                after += entries_in(top, self.is_flat(path), _first_block(kept[path]))
        return self._placed(gained(before, after))

    def has_released(self, block: Block, version: Version) -> bool:
        """Whether the block is closed, given that this is the changelog of the release of that version."""
        if block.date:
            return any(block.date in self.text(file.path) for file in self.files)
        return block.version is not None and block.version <= version

    def _fragment_entries(self, among: Collection[str], *, skip_unreadable: bool) -> Iterator[Entry]:
        for fragments in self.fragments:
            yield from fragments.entries(among, self._cache, skip_unreadable=skip_unreadable)

    def _placed(self, entries: Iterable[Entry]) -> list[Entry]:
        """The entries, each also in the sections that this project's habits give it."""
        placed = []
        for entry in entries:
            sections = entry.sections.union(*map(self.habits.sections_of, entry.titles))
            if entry.says_deprecated and not entry.serves("deprecated") and not self._has_a_place_for_deprecations:
                sections |= {"deprecated"}
            placed.append(replace(entry, sections=sections))
        return placed


def _first_block(file: ChangelogFile) -> Block:
    return Block(file.version, level=0) if file.version else UNRELEASED
