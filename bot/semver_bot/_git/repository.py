"""A git repository, read through plumbing commands. No work tree is ever written."""

import os
import re
import subprocess
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Self

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._errors import CannotJudge
from semver_bot._git.objects import ObjectReader
from semver_bot._git.tree import Tree
from semver_bot._patterns import lazy_pattern

# Few enough that one request fits a pipe's buffer, so writing it never waits for git.
_IDS_PER_REQUEST = 200
_TREE_ENTRY = lazy_pattern(r"(\d+) \w+ (\w+)\t([^\0]+)\0")
_DIFF_ENTRY = lazy_pattern(r":\d+ (\d+) \w+ (\w+) \w\0([^\0]+)\0")
_INDEX_ENTRY = lazy_pattern(r"(\d+) (\w+) \d\t([^\0]+)\0")
_FULL_ID = lazy_pattern("[0-9a-f]{40}")
_FILE_MODE, _LINK_MODE = "100", "120"
_FETCH_HISTORY = "Run `git fetch --unshallow --tags`; with actions/checkout, set `fetch-depth: 0`."


class GitFailed(CannotJudge):
    """Git itself gave up: the repository is damaged or incomplete."""


class Listing(Struct, frozen=True):
    """Content ids by path."""

    files: dict[str, str] = {}
    links: dict[str, str] = {}

    def updated(self, entries: Iterable[tuple[str, str, str]]) -> "Listing":
        """Each entry is a mode, a content id and a path, as git prints them. Any other mode takes the path out."""
        files, links = dict(self.files), dict(self.links)
        for mode, content, path in entries:
            links.pop(path, None)
            if mode.startswith(_FILE_MODE):
                files[path] = content
                continue
            files.pop(path, None)
            if mode.startswith(_LINK_MODE):
                links[path] = content
        # A tree's digest depends on the order of its files.
        has_grown = bool(self.files) and not files.keys() <= self.files.keys()
        return Listing(dict(sorted(files.items())) if has_grown else files, links)


class Repository:
    """Use it in a `with` block, which ends the git process that serves file contents."""

    def __init__(self, path: Path, cache: Cache) -> None:
        self.path = path
        self.cache = cache
        self._objects = ObjectReader(lambda: self._start("cat-file", "--batch", errors=subprocess.DEVNULL))
        self._trees: dict[str, Tree] = {}
        self._last_listed: tuple[str, Listing] | None = None
        try:
            facts = self.git("rev-parse", "--is-shallow-repository", "--is-inside-work-tree", "--show-cdup").split("\n")
        except GitFailed as error:
            raise GitFailed(f"{path} is not a usable git repository ({error}). Name one with --repo.") from None
        self.is_shallow, self.has_work_tree = facts[0] == "true", facts[1] == "true"
        self.path = path / facts[2] if self.has_work_tree else path

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._objects.stop()

    def git(self, *arguments: str) -> str:
        process = self._start(*arguments, errors=subprocess.PIPE)
        output, errors = process.communicate()
        if process.returncode:
            lines = errors.decode(errors="replace").strip().splitlines() or [f"status {process.returncode}"]
            raise GitFailed(f"git {arguments[0]}: {lines[0].removeprefix('fatal: ')}")
        return output.decode(errors="replace")

    def _start(self, *arguments: str, errors: int) -> subprocess.Popen[bytes]:
        command = ["git", "-C", str(self.path), "-c", "core.fsmonitor=false", *arguments]
        environment = os.environ | {"LC_ALL": "C", "GIT_OPTIONAL_LOCKS": "0", "GIT_TERMINAL_PROMPT": "0"}
        try:
            return subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors, env=environment
            )
        except FileNotFoundError:
            raise CannotJudge("git is not on the PATH. Install git 2.31 or later.") from None

    def find_commit(self, ref: str) -> str | None:
        if "\n" in ref:
            return None
        [found] = self._objects.read([f"{ref}^{{commit}}"])
        return found.id if found else None

    def commit(self, ref: str) -> str:
        if found := self.find_commit(ref):
            return found
        cure = _FETCH_HISTORY if self.is_shallow else "Check the spelling, or fetch it first."
        raise CannotJudge(f"{ref!r} is not a branch, tag or commit of this repository. {cure}")

    def merge_base(self, target: str, head: str) -> str:
        if head == "HEAD" or self.is_shallow:
            return self._merge_base(target, head)
        return self.cache.remember(f"merge base {target} {head}", str, lambda: self._merge_base(target, head))

    def _merge_base(self, target: str, head: str) -> str:
        try:
            return self.git("merge-base", target, head).strip()
        except GitFailed as error:
            if self.is_shallow:
                raise CannotJudge(f"This shallow clone has no merge base for the two. {_FETCH_HISTORY}") from None
            if str(error).endswith("status 1"):
                raise CannotJudge("The base and the head share no history. Rebase onto the target.") from None
            raise

    @cached_property
    def tags(self) -> dict[str, str]:
        """Their ids, by name."""
        tags = self._listed_tags()
        if self.is_shallow and not tags:
            raise CannotJudge(f"This shallow clone has no tags, so the release is unknown. {_FETCH_HISTORY}")
        return tags

    def accept_having_no_tags(self) -> None:
        """For a caller that itself tells the user what a shallow clone leaves unknown."""
        self.tags = self._listed_tags()

    def _listed_tags(self) -> dict[str, str]:
        words = self.git("for-each-ref", "--format=%(refname:strip=2) %(objectname)", "refs/tags")
        return dict(re.findall(r"(?m)^(.+) (\w+)$", words))

    @cached_property
    def tag_dates(self) -> dict[str, int]:
        """When each tag was made, in seconds since 1970. A lightweight tag has its commit's date."""
        words = self.git("for-each-ref", "--format=%(refname:strip=2) %(creatordate:unix)", "refs/tags")
        return {tag: int(date or 0) for tag, date in re.findall(r"(?m)^(.+) (\d*)$", words)}

    def branches(self) -> list[str]:
        """The local branches and those of `origin`, by their plain names."""
        refs = self.git("for-each-ref", "--format=%(refname)", "refs/heads", "refs/remotes/origin").split()
        return sorted({re.sub("^refs/(heads|remotes/origin)/", "", ref) for ref in refs} - {"HEAD"})

    def branch_name(self, ref: str) -> str:
        """`main` for `main`, `origin/main`, `refs/heads/main`, and for `HEAD` when that is on it."""
        if _FULL_ID.fullmatch(ref):
            return ref
        try:
            full = self.git("rev-parse", "--verify", "--symbolic-full-name", "--end-of-options", ref).strip()
        except GitFailed:
            full = ""
        return re.sub("^refs/(heads|remotes/[^/]+)/", "", full or ref)

    def default_branch(self) -> str:
        """A ref for the branch that pull requests usually target."""
        names = ("main", "master", "trunk", "develop")
        for ref in ("origin/HEAD", *(f"origin/{name}" for name in names), *names):
            if self.find_commit(ref):
                return ref
        raise CannotJudge("The default branch is unknown. Name the branch to compare against with --base.")

    def main_line(self) -> str:
        """The default branch, or else whatever is checked out."""
        try:
            return self.default_branch()
        except CannotJudge:
            return "HEAD"

    def tree(self, commit: str) -> Tree:
        """By the full id of a commit or a tag. Only the first is listed whole: the others are worked out from it."""
        if commit not in self._trees:
            listing = self._listing_of(commit)
            self._last_listed = commit, listing
            self._trees[commit] = Tree(listing.files, self._contents, links=listing.links)
        return self._trees[commit]

    def tag_tree(self, tag: str) -> Tree:
        return self.tree(self.tags[tag])

    def _listing_of(self, commit: str) -> Listing:
        def list_all() -> Listing:
            entries = self.git("ls-tree", "-rz", "--full-tree", "--end-of-options", commit)
            return Listing().updated(_TREE_ENTRY.findall(entries))

        if self._last_listed is None:
            return self.cache.remember(f"files {commit}", Listing, list_all)
        known, listing = self._last_listed
        return listing.updated(_DIFF_ENTRY.findall(self.git("diff-tree", "-r", "-z", known, commit)))

    def working_tree(self) -> Tree:
        """What `git add --all` would commit."""
        from semver_bot._git.disk import edited

        if not self.has_work_tree:
            return self.tree(self.commit("HEAD"))
        staged = Listing().updated(_INDEX_ENTRY.findall(self.git("ls-files", "-sz")))
        paths = self.git("ls-files", "-z", "--modified", "--others", "--exclude-standard").split("\0")[:-1]
        return edited(Tree(staged.files, self._contents, links=staged.links), self.path, paths, self._contents)

    def _contents(self, ids: Sequence[str]) -> Iterator[bytes | None]:
        done = 0
        while done < len(ids):
            for found in self._objects.read(ids[done : done + _IDS_PER_REQUEST]):
                if found is None:
                    raise GitFailed(f"The git object {ids[done]} is missing or damaged. Clone the repository again.")
                done += 1
                yield found.content
