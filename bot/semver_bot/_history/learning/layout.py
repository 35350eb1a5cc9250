"""What a repository's files, tags and branches show at a glance, with no release compared."""

import posixpath
from collections import Counter
from collections.abc import Iterator, Sequence

from semver_bot._cache import Cache
from semver_bot._changelog.changelog import Changelog
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree
from semver_bot._history.learning.lessons import Lesson
from semver_bot._languages.registry import MANIFESTS, identity_of, member_folders, separate_packages
from semver_bot._patterns import lazy_pattern
from semver_bot._policy.packages import Package
from semver_bot._policy.releases import has_calendar_versions
from semver_bot._policy.schema import Policy
from semver_bot._policy.scope import Scope
from semver_bot._text import in_words
from semver_bot._versions import Spelling, Version, parse_version

_PREFIXED_TAG = lazy_pattern(r"(.*?[-_@/])v?\d+\.\d+(?:\.\d+)?")
_NEXT_MAJOR_NAME = lazy_pattern(r"(?:next|major|breaking)(?:[-_](?:major|changes|release))?|v\d+[-_](?:dev|next|wip)")
_NOT_A_PRODUCT = lazy_pattern(
    r"(?:^|/)(?:\.|(?:examples?|tests?|docs?|benchmarks?|website|node_modules|vendor)(?:/|$))"
)
_MAX_DEPTH = 2
_RELEASES_WITH_NO_ENTRY = 3


def packages_in(repository: Repository, tree: Tree) -> list[Lesson]:
    """None for a repository that is one package with ordinary tags. Go's nested modules need no listing either."""
    prefixes = Counter(match[1] for match in map(_PREFIXED_TAG.fullmatch, repository.tags) if match)
    common_first = [prefix for prefix, _ in prefixes.most_common()]
    cache, folders = repository.cache, _folders_with_a_manifest(tree)
    own_prefixes = {folder: _own_prefix(tree, folder, common_first, cache) for folder in folders}
    members = set(member_folders(tree))
    listed = [folder for folder in folders if own_prefixes[folder] or folder in members]
    root_has_api = _has_api(tree, Package(neighbours=dict.fromkeys(listed, "")), cache)
    if not listed and not root_has_api:
        listed = folders
    listed = [folder for folder in listed if _has_api(tree, Package(folder), cache)]
    if not listed:
        return list(_root_with_a_prefix(repository, tree, common_first))
    plain = {release.version for tag in repository.tags if (release := Spelling().release_in(tag))}
    lessons = [_member(tree, folder, own_prefixes[folder], plain, cache) for folder in listed]
    root = Lesson("[[package]]", {"path": "."}, "The root is a package too.")
    return [root, *lessons] if root_has_api else lessons


def _folders_with_a_manifest(tree: Tree) -> list[str]:
    folders = {posixpath.dirname(path) for path in tree.files if posixpath.basename(path) in MANIFESTS}
    near = {folder for folder in folders if folder.count("/") < _MAX_DEPTH and not _NOT_A_PRODUCT.search(folder)}
    needs_no_listing = {"", *(package.folder for package in separate_packages(tree))}
    return sorted(near.union(member_folders(tree)) - needs_no_listing)


def _has_api(tree: Tree, package: Package, cache: Cache) -> bool:
    return package.snapshots(Policy(), cache, base=tree, head=tree).coverage().has_api


def _own_prefix(tree: Tree, folder: str, prefixes: Sequence[str], cache: Cache) -> str | None:
    """The prefix that is the package's name or its folder's."""
    names = {posixpath.basename(folder), *identity_of(tree.subtree(folder), cache).names}
    return next((each for each in prefixes if each[:-1] in names or posixpath.basename(each[:-1]) in names), None)


def _member(tree: Tree, folder: str, prefix: str | None, plain: set[Version], cache: Cache) -> Lesson:
    identity = identity_of(tree.subtree(folder), cache)
    version = parse_version(identity.version)
    if version and plain and version[:2] >= max(plain)[:2] and version.major <= max(plain).major + 1:
        return Lesson("[[package]]", {"path": folder}, f"Its version, {identity.version}, goes with the plain tags.")
    if prefix:
        return Lesson("[[package]]", {"path": folder, "tag-prefix": prefix}, f"Its tags start with {prefix}")
    if version is None or version == Version(0) or not plain:
        return Lesson("[[package]]", {"path": folder}, "It is published, and has no tags of its own.")
    name = identity.names[0] if identity.names else posixpath.basename(folder)
    evidence = f"Its version, {identity.version}, does not go with the plain tags, and it has none of its own yet."
    return Lesson("[[package]]", {"path": folder, "tag-prefix": f"{name}@"}, evidence)


def _root_with_a_prefix(repository: Repository, tree: Tree, prefixes: Sequence[str]) -> Iterator[Lesson]:
    spelling = Spelling(names=identity_of(tree, repository.cache).names)
    nested = {package.tag_prefix for package in separate_packages(tree)}
    own = [prefix for prefix in prefixes if prefix not in nested]
    if own and not any(map(spelling.release_in, repository.tags)):
        yield Lesson("[[package]]", {"path": ".", "tag-prefix": own[0]}, f"The tags start with {own[0]}")


def branches_for_breaks(repository: Repository) -> Iterator[Lesson]:
    found = [branch for branch in repository.branches() if _NEXT_MAJOR_NAME.fullmatch(branch)]
    if not set(found).issubset(Policy().next_major_branches):
        yield Lesson(
            "", {"next-major-branches": found}, f"By its name, {in_words(found)} leads to the next major version."
        )


def calendar_versions(scopes: Sequence[Scope]) -> Iterator[Lesson]:
    released = [scope for scope in scopes if scope.line.release]
    if released and all(has_calendar_versions(each.line.history, each.context.repository) for each in released):
        newest = in_words([release.tag for release in released[0].line.history[-2:]])
        yield Lesson("", {"versioning": "calendar"}, f"{newest} are numbered by the year of their release.")


def missing_changelog(scopes: Sequence[Scope]) -> Iterator[Lesson]:
    changelogs = [scope.changelog_in(scope.context.head) for scope in scopes]
    if not any(changelog.exists for changelog in changelogs):
        evidence = "No changelog was found. Once there is one, delete this, or give its `path` instead."
        yield Lesson("[changelog]", {"enabled": False}, evidence)
    elif all(map(_is_abandoned, changelogs, scopes)):
        evidence = f"The changelog has not changed in the last {_RELEASES_WITH_NO_ENTRY} feature releases."
        yield Lesson("[changelog]", {"enabled": False}, evidence)


def _is_abandoned(changelog: Changelog, scope: Scope) -> bool:
    if not changelog.exists:
        return True
    last_of_each_minor = list({release.version[:2]: release for release in scope.line.history}.values())
    if changelog.fragments or changelog.generator or len(last_of_each_minor) <= _RELEASES_WITH_NO_ENTRY:
        return False
    then = scope.tree_at(last_of_each_minor[-_RELEASES_WITH_NO_ENTRY - 1])
    return all(then.files.get(file.path) == scope.context.head.files[file.path] for file in changelog.files)
