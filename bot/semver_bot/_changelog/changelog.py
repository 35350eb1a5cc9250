"""Finds a package's changelog, and what a pull request adds to it."""

import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from semver_bot._cache import Cache
from semver_bot._changelog.entries import Entry, entries_in, gained, has_sections, markup_of, outline_of
from semver_bot._changelog.fragments import Fragments, fragment_entries, fragment_folders, tool_settings
from semver_bot._changelog.headings import is_section_heading
from semver_bot._changelog.outline import Outline
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._versions import Version

_NAMES = ("changelog", "changes", "history", "news", "release-notes", "release_notes", "releases")
_FILE = re.compile(rf"(docs?/(?:source/)?)?({'|'.join(_NAMES)})(?:\.(?:md|markdown|rst|txt))?", re.IGNORECASE)
_SECTION_WORD = re.compile(r"(?i)add|new|feat|enhanc|chang|remov|break|compat|upgrad|deprec|fix|bug|secur|vulner")
_TOP_LEVEL_BLOCK = re.compile(r"\n\n(?=\S)")
# Enough to show the style of the headings, and to finish the block that holds the last edit.
_STYLE_CHARACTERS = 6000
_CONTEXT_CHARACTERS = 500


class Changelog:
    """The changelog files and fragments of the package in `folder`, in one tree of the whole repository."""

    def __init__(self, repository: Tree, folder: str, path: str | None, cache: Cache) -> None:
        self.repository = repository
        self.tree = repository.subtree(folder)
        self._configured = path and posixpath.normpath(path)
        self._cache = cache

    @cached_property
    def paths(self) -> list[str]:
        """From the repository's root, the likeliest first. A configured one need not exist."""
        root, files = self.tree.root, self.repository.files
        if self._configured:
            wanted = ((root + self._configured).lower(), self._configured.lower())
            return [path for each in wanted for path in files if path.lower() == each][:1] or [root + self._configured]
        matches = filter(None, map(_FILE.fullmatch, self.tree.files))
        found = [match[0] for match in sorted(matches, key=lambda m: (bool(m[1]), _NAMES.index(m[2].lower()), m[0]))]
        if (built := dig(tool_settings(self.tree, "towncrier"), "filename")) in list(self.tree.files):
            found.insert(0, built)
        return [root + path for path in dict.fromkeys(found)]

    @cached_property
    def fragments(self) -> list[tuple[Fragments, Tree]]:
        """A monorepo keeps the changesets of all its packages in its root."""
        own = [(each, self.tree) for each in fragment_folders(self.tree)]
        in_root = fragment_folders(self.repository) if self.tree.root else []
        return own + [(each, self.repository) for each in in_root if each.tool == "changesets"]

    @cached_property
    def package_name(self) -> str:
        with suppress(Unreadable):
            if "package.json" in self.tree.files:
                return str(dig(self.tree.json("package.json"), "name") or "")
        return ""

    def text(self, path: str) -> str:
        return self.repository.text(path) if path in self.repository.files else ""

    def top_of(self, path: str, unchanged_end: int | None = None) -> Outline:
        """The outline as far as it matters: a long history costs nothing, as long as it is left alone."""
        text = self.text(path)
        needed = _STYLE_CHARACTERS if unchanged_end is None else len(text) - unchanged_end + _CONTEXT_CHARACTERS
        top = text[: cut.start()] if (cut := _TOP_LEVEL_BLOCK.search(text, needed)) else text
        return outline_of(path, top, self._cache, markup_of(path, text))

    def is_flat(self, path: str) -> bool:
        if has_sections(self.top_of(path)):
            return False
        text = self.text(path)
        short_lines = (line for line in text.split("\n") if len(line) < 60 and _SECTION_WORD.search(line))
        may_have_sections = any(
            is_section_heading(line) and not re.match(r"\s*[-*+] |\s", line) for line in short_lines
        )
        return not (may_have_sections and has_sections(outline_of(path, text, self._cache)))

    def all_entries(self) -> list[Entry]:
        outlines = [outline_of(path, self.text(path), self._cache) for path in self.paths]
        entries = [entry for outline in outlines for entry in entries_in(outline, not has_sections(outline))]
        return entries + list(self._fragment_entries(set(self.repository.files), tolerant=True))

    def new_entries(self, base: "Changelog", release: Version | None) -> list[Entry]:
        """What this one has and the base lacks, in the blocks that are still to be released."""
        changed = self.repository.changed_from(base.repository)
        before, after = list(base._fragment_entries(changed, tolerant=True)), list(self._fragment_entries(changed))
        kept = [path for path in self.paths if path in changed]
        for path in dict.fromkeys(kept + [path for path in base.paths if path in changed]):
            unchanged_end = len(posixpath.commonprefix([base.text(path)[::-1], self.text(path)[::-1]]))
            before += entries_in(base.top_of(path, unchanged_end), is_flat=False)
            if path in kept:
                top = self.top_of(path, unchanged_end)
                after += entries_in(top, not has_sections(top) and self.is_flat(path))
        return [entry for entry in gained(before, after) if not (entry.version and release) or entry.version > release]

    def _fragment_entries(self, among: set[str], tolerant: bool = False) -> Iterator[Entry]:
        for fragments, tree in self.fragments:
            package = self.package_name if tree is not self.tree else ""
            for path in sorted(path for path in tree.files if tree.root + path in among and fragments.holds(path)):
                # A fragment that was already broken must not block its own repair.
                with suppress(*[Unreadable] * tolerant):
                    yield from fragment_entries(fragments, tree, path, self._cache, package)
