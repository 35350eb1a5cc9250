"""`semver-bot init`: a short policy that fits what the repository already does."""

import json
import posixpath
import re
from collections import Counter
from collections.abc import Collection, Iterator

from semver_bot._cache import Cache
from semver_bot._changelog.changelog import Changelog
from semver_bot._errors import CannotJudge
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree
from semver_bot._policy.file import POLICY_PATH, policy_file
from semver_bot._policy.packages import Part, parts_of
from semver_bot._policy.schema import Package, Policy
from semver_bot._report.inert import printable
from semver_bot._text import plural
from semver_bot._versions import Release, releases_among

_MANIFEST = re.compile(r"((?:[^/.][^/]*/){1,2})(?:pyproject\.toml|setup\.py|package\.json|go\.mod)")
_PREFIXED_TAG = re.compile(r"(.*?[-_@/])v?\d+\.\d+(?:\.\d+)?")
_NEXT_MAJOR_NAME = re.compile(r"(?:next|major|breaking)(?:[-_](?:major|changes|release))?|v\d+[-_](?:dev|next|wip)")


def write_policy(repository: Repository) -> Iterator[str]:
    """Writes the file, and gives the lines that tell the user what was found."""
    tree, cache = repository.working_tree(), repository.cache
    if (existing := policy_file(tree)).text or POLICY_PATH in tree.files:
        raise CannotJudge(f"{existing.path} already holds a policy. Edit it, or delete it to start again.")
    if not repository.has_work_tree:
        raise CannotJudge(f"{repository.path} has no working tree to write to. Run this in a checkout.")
    packages = _tagged_packages(tree, repository.tags)
    parts = parts_of(Policy(package=packages), tree)
    changelogs = [Changelog(tree, part.folder, None, cache) for part in parts]
    default = _default_branch(repository)
    sections = (
        "# The policy of semver-bot. `semver-bot explain` describes its rules.",
        '# To report without ever blocking, for a start:\n# mode = "advise"',
        _branch_section(repository.branches(), default),
        _changelog_section(any(changelog.paths or changelog.fragments for changelog in changelogs)),
        "# How many minor releases must ship a deprecation before the removal.\n[deprecation]\nminor-releases = 1",
        *(f"[[package]]\npath = {json.dumps(p.path)}\ntag-prefix = {json.dumps(p.tag_prefix)}" for p in packages),
    )
    file = repository.path / POLICY_PATH
    file.parent.mkdir(exist_ok=True)
    with file.open("x", encoding="utf-8") as policy:
        policy.write("\n\n".join(sections) + "\n")
    yield f"Wrote {POLICY_PATH}."
    for part, changelog in zip(parts, changelogs, strict=True):
        releases = releases_among(repository.tags, part.tag_prefix)
        yield from map(printable, _findings(part, tree, releases, changelog, cache))
    yield f'\nIf you develop the next major version on {default}, set next-major-branches = ["{default}"].'
    yield f"The policy counts once it is on {default}. To try it now: semver-bot check --policy {POLICY_PATH}"


def _default_branch(repository: Repository) -> str:
    try:
        return repository.branch_name(repository.default_branch())
    except CannotJudge:
        return "main"


def _branch_section(branches: list[str], default: str) -> str:
    found = [branch for branch in branches if _NEXT_MAJOR_NAME.fullmatch(branch)]
    return (
        "# The branches that take breaks. So does a version branch above every release, such as v2 after 1.4.0.\n"
        f'# If you develop the next major version on {default}, list "{default}" here,\n'
        "# or give it a version such as 2.0.0.dev0.\n"
        f"next-major-branches = {json.dumps(found or Policy().next_major_branches)}"
    )


def _changelog_section(has_changelog: bool) -> str:
    if has_changelog:
        advice = "A label that lifts the changelog rules, except for a security fix:"
        return f'[changelog]\n# {advice}\n# skip-label = "skip-changelog"'
    advice = "No changelog was found. Once there is one, switch this on, and give its `path` if need be."
    return f"[changelog]\n# {advice}\nenabled = false"


def _tagged_packages(tree: Tree, tags: Collection[str]) -> tuple[Package, ...]:
    """The packages whose tags have a prefix that Go's conventions do not already explain."""
    prefixes = Counter(match[1] for match in map(_PREFIXED_TAG.fullmatch, tags) if match)
    folders = sorted({match[1].rstrip("/") for match in map(_MANIFEST.fullmatch, tree.files) if match})
    packages = []
    for folder in folders:
        name = posixpath.basename(folder)
        fitting = (prefix for prefix, _ in prefixes.most_common() if posixpath.basename(prefix[:-1]) == name)
        if (prefix := next(fitting, None)) and f"{folder}/go.mod" not in tree.files:
            packages.append(Package(folder, prefix))
    has_plain_tags = bool(releases_among(tags))
    if packages:
        has_root_package = has_plain_tags and any(
            name in tree.files for name in ("pyproject.toml", "setup.py", "go.mod")
        )
        return (Package("."),) * has_root_package + tuple(packages)
    own = [prefix for prefix, _ in prefixes.most_common() if prefix.rstrip("/") not in folders]
    return (Package(".", own[0]),) if own and not has_plain_tags else ()


def _findings(part: Part, tree: Tree, releases: list[Release], changelog: Changelog, cache: Cache) -> Iterator[str]:
    counts = Counter(symbol.surface for symbol in part.states(Policy(), cache, base=tree, head=tree).symbols("head"))
    api = ", ".join(plural(count, f"{surface} symbol") for surface, count in counts.items() if surface != "runtime")
    places = [*changelog.paths[:1], *(f"{each.tool} fragments in {each.folder}/" for each, _ in changelog.fragments)]
    yield f"{part.name}:" if part.folder else ""
    yield f"  public API  {api or 'none found; an application or a private package has none'}"
    yield f"  release     {releases[-1].tag if releases else 'no tag such as v1.2.3 yet, so the base alone decides'}"
    yield f"  changelog   {', '.join(places) or 'none found'}"
