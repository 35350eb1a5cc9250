"""Finds a package's changelog files, wherever it keeps them."""

import posixpath
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from msgspec import Struct

from semver_bot._changelog.fragments.towncrier import built_file
from semver_bot._changelog.headings import is_plain_heading, opens_a_block
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import MANIFESTS
from semver_bot._patterns import lazy_pattern
from semver_bot._versions import Version, parse_version

# The likeliest first. A file with one of the last names may as well be about how to release.
_NAMES = ("changelog", "changes", "history", "news", "releasenotes", "whatsnew", "releases", "release")
_NAMES_OF_GUIDES = ("releases", "release")
_NAMES_OF_OTHER_PAGES = ("history", "news", *_NAMES_OF_GUIDES)
_NAME = r"change[-_]?logs?|changes|history|news|release[-_]?notes|whats[-_]?new|releases?"
_ENDING = r"\.(?:md|markdown|mdx|rst|txt)"
_ONE_FILE = lazy_pattern(rf"(?i)(?P<folder>(?:.*/)?)(?P<name>{_NAME})(?:(?:/index|[-_.][a-z]{{2}})?{_ENDING})?")
_FILE_OF_A_RELEASE = lazy_pattern(
    rf"""(?ix) (?P<folder> (?:.*/)? ) (?:{_NAME}) / (?: (?:{_NAME}|version) [-_] )?
    (?: v? (?P<version> \d+ (?:[._]\d+){{1,2}} ) (?:\.x)? (?:[-_]notes)?
        | unreleased | next | upcoming | dev ) {_ENDING}"""
)
_USUAL_FOLDER = lazy_pattern(r"(?i)|\.github/|(?:docs?|documentation|manual|website|site|sphinx)/.*")
_OF_SOMEONE_ELSE = lazy_pattern(
    r"(?i)(?:^|/)(?:_?vendor(?:ed)?|third[-_]?party|node_modules|tests?|testdata|fixtures|examples?|versioned_docs)/"
)
_FENCED_CODE = lazy_pattern(r"(?ms)^ *(```|~~~)(?![~`]*$\n\n).*?^ *\1")
_ABOUT_RELEASING = lazy_pattern(
    r"(?i)\W*.{0,40}\b(?:releasing|process|procedure|checklist|how to|instructions|steps)\b"
)
_MAX_STUB_CHARACTERS = 1500


class ChangelogFile(Struct, frozen=True):
    path: str
    """From the repository's root."""
    version: Version | None = None
    """The release that the whole file is about, where each release has a file of its own."""


def changelog_files(repository: Tree, folder: str, configured: str | None) -> list[ChangelogFile]:
    """The likeliest first. A configured one need not exist."""
    package = repository.subtree(folder)
    if configured:
        path = configured_path(repository, package.root, configured)
        return _behind(repository, path) if path else [ChangelogFile(package.root + posixpath.normpath(configured))]
    links = [path.removeprefix(package.root) for path in repository.links if path.startswith(package.root)]
    named = sorted(filter(None, map(_ONE_FILE.fullmatch, (*package.files, *links))), key=_likelihood)
    named = [match for match in named if _is_own(package, match["folder"])]
    usual = [match for match in named if _USUAL_FOLDER.fullmatch(match["folder"])]
    built = [ChangelogFile(package.root + path) for path in filter(None, [built_file(package)])]
    found = (
        [*built, *_with_release_blocks(repository, package.root, usual), *_files_of_releases(package)]
        or [ChangelogFile(package.root + match[0]) for match in usual if _may_be_new(package, match)]
        or _with_release_blocks(repository, package.root, named)
    )
    return list(dict.fromkeys(found))


def configured_path(repository: Tree, root: str, configured: str) -> str | None:
    """The policy's path may start at the package or at the repository, in any letter case, and may be a folder."""
    plain = posixpath.normpath(configured)
    for wanted in (root + plain, plain):
        for path in (*repository.files, *repository.links):
            if path.lower() == wanted.lower() or path.lower().startswith(f"{wanted.lower()}/"):
                return path[: len(wanted)]
    return None


def is_changelog_name(path: str) -> bool:
    return bool(_ONE_FILE.fullmatch(path) or _FILE_OF_A_RELEASE.fullmatch(path))


def _name_of(match: re.Match[str]) -> str:
    return re.sub(r"[-_]|(?<=log)s", "", match["name"].lower())


def _likelihood(match: re.Match[str]) -> tuple[int, int, int, str]:
    return match["folder"].count("/"), _NAMES.index(_name_of(match)), len(match[0]), match[0]


def _is_own(package: Tree, folder: str) -> bool:
    """Whether the folder is no part of another package. A site that documents this one may have a manifest too."""
    if _OF_SOMEONE_ELSE.search(folder):
        return False
    outer_folders = [folder[: slash.end()] for slash in re.finditer("/", folder)]
    has_manifest = any(outer + manifest in package.files for outer in outer_folders for manifest in MANIFESTS)
    return not has_manifest or _USUAL_FOLDER.fullmatch(folder) is not None


def _may_be_new(package: Tree, match: re.Match[str]) -> bool:
    """Whether a file with no release in it yet is meant to be the changelog."""
    other_pages = _NAMES_OF_OTHER_PAGES if match["folder"] else _NAMES_OF_GUIDES
    return match[0] in package.files and _name_of(match) not in other_pages


def _with_release_blocks(repository: Tree, root: str, matches: Iterable[re.Match[str]]) -> list[ChangelogFile]:
    files = (file for match in matches for file in _behind(repository, root + match[0]))
    return [file for file in files if file.version or _has_release_blocks(repository.text(file.path))]


def _behind(repository: Tree, path: str) -> list[ChangelogFile]:
    """The file itself, or what it stands for as a symbolic link, a stub or a folder."""
    file = repository.followed(path)
    if file is None:
        folder = repository.subtree(path)
        return [
            ChangelogFile(folder.root + name, _version_in(name)) for name in folder.files if re.search(_ENDING, name)
        ]
    text = repository.text(file)
    if len(text) <= _MAX_STUB_CHARACTERS and not _has_release_blocks(text):
        for mentioned in _files_mentioned(repository, file, text):
            if _has_release_blocks(repository.text(mentioned)):
                return [ChangelogFile(mentioned)]
    return [ChangelogFile(file)]


def _files_mentioned(repository: Tree, stub: str, text: str) -> Iterator[str]:
    """By a path from the stub or from the root, or by an address that ends in such a path."""
    for mention in re.findall(rf"(?i)[\w./-]*\w{_ENDING}\b", text):
        tails = [mention, *(mention[slash.end() :] for slash in re.finditer("/", mention))]
        for path in (posixpath.join(posixpath.dirname(stub), mention), *tails):
            file = repository.followed(posixpath.normpath(path))
            if file and file != stub and not posixpath.basename(file).lower().startswith("readme"):
                yield file


def _files_of_releases(package: Tree) -> list[ChangelogFile]:
    matches = filter(None, map(_FILE_OF_A_RELEASE.fullmatch, package.files))
    files = [
        ChangelogFile(package.root + match[0], _version_in(match["version"] or ""))
        for match in matches
        if _is_own(package, match["folder"])
    ]
    return sorted(files, key=lambda file: (file.version is None, file.version), reverse=True)


def _version_in(name: str) -> Version | None:
    numbers = re.search(r"\d+(?:[._]\d+){1,2}", posixpath.basename(name))
    return parse_version(numbers[0].replace("_", ".")) if numbers else None


def _has_release_blocks(text: str) -> bool:
    """Decided from the lines alone, since a page that is no changelog should not cost a parse."""
    if _ABOUT_RELEASING.match(text):
        return False
    for line, below in pairwise([*_FENCED_CODE.sub("", text).split("\n"), ""]):
        is_underlined = len(below) > 2 and not below.strip(below[0]) and not below[0].isalnum()
        is_heading = is_underlined or line.startswith(("#", "**", "<h")) or is_plain_heading(line)
        if is_heading and opens_a_block(line.strip("#* ")):
            return True
    return False
