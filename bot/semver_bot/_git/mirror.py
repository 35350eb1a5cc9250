"""Talks to a remote repository. The token reaches git through the environment: never a URL, an argument or a file."""

import base64
import os
import re
import subprocess
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Literal

from msgspec import Struct

from semver_bot._errors import CannotJudge
from semver_bot._git.host import isolated_environment, network_settings
from semver_bot._patterns import lazy_pattern

Blame = Literal["token", "elsewhere", "mirror"]
Refs = dict[str, str]
"""Object ids, by the full names of branches and tags."""

_TIMEOUT_SECONDS = 900
# GitHub hides a private repository from a token that may not read it.
_REFUSED_TOKEN = lazy_pattern(
    r"Authentication failed|could not read (Username|Password)|error: 40[13]|HTTP 40[13]|repository .* not found"
)
_NOT_THE_MIRROR = lazy_pattern(
    r"unable to access|RPC failed|not our ref|couldn't find remote ref|remote error"
    r"|No space left|quota exceeded"
)
_DAMAGE = lazy_pattern(r"object file .* is empty|is corrupt|bad object")
_TRANSFER = {"http.followRedirects": "false", "http.lowSpeedLimit": "1", "http.lowSpeedTime": "60"}
# Git maps packs into memory, which counts towards a worker's cap.
_MIRROR_CONFIG = "[core]\npackedGitWindowSize = 32m\npackedGitLimit = 256m\n[gc]\nautoDetach = false\n"


class Remote(Struct, frozen=True):
    url: str
    token: str

    def __repr__(self) -> str:
        return f"Remote({self.url!r})"


class FetchFailed(CannotJudge):
    def __init__(self, cause: str, blame: Blame) -> None:
        super().__init__(f"The repository could not be fetched: {cause}")
        self.cause = cause
        self.blame = blame


def update_mirror(path: Path, remote: Remote, branches: Iterable[str], commits: Iterable[str]) -> Refs:
    """Brings those branches, those commits and all tags into a bare mirror, and gives its refs."""
    if not path.exists():
        create_mirror(path)
    # A head is fetched by its id, since refs/pull/N/head can lag or be missing.
    refspecs = [*(f"+refs/heads/{name}:refs/heads/{name}" for name in branches), "+refs/tags/*:refs/tags/*", *commits]
    fetch(path, remote, refspecs, "--prune", "--no-write-fetch-head")
    return _own_refs(path)


def create_mirror(path: Path) -> None:
    path.mkdir(parents=True)
    _git(path, "init", "--quiet", "--bare", "--template=")
    with (path / "config").open("a") as config:
        config.write(_MIRROR_CONFIG)


def fetch(git_folder: Path, remote: Remote, refspecs: Iterable[str], *flags: str) -> None:
    plainly = ("--quiet", "--no-tags", "--no-recurse-submodules")
    _git(git_folder, "fetch", *plainly, *flags, "--", remote.url, *refspecs, settings=_access(remote))


def refs_if_current(path: Path, remote: Mapping[str, str], branches: Iterable[str], commit: str) -> Refs | None:
    """The mirror's refs, if it has that commit, and the same tags and those same branches as `remote`."""
    try:
        _git(path, "cat-file", "-e", f"{commit}^{{commit}}")
        own = _own_refs(path)
    except FetchFailed:
        return None
    tags = {ref for ref in (*own, *remote) if ref.startswith("refs/tags/")}
    compared = [*tags, *(f"refs/heads/{name}" for name in branches)]
    return own if all(own.get(ref) == remote.get(ref) for ref in compared) else None


def remote_refs(remote: Remote) -> Refs:
    """Every branch and tag, with no object fetched."""
    listing = _git(Path(os.devnull), "ls-remote", "--heads", "--tags", "--refs", remote.url, settings=_access(remote))
    return _refs(listing)


def _own_refs(path: Path) -> Refs:
    return _refs(_git(path, "for-each-ref", "--format=%(objectname) %(refname)"))


def _refs(listing: str) -> Refs:
    return {ref: target for target, ref in re.findall(r"(?m)^(\w+)[ \t](.+)$", listing)}


def _access(remote: Remote) -> list[tuple[str, str]]:
    settings = [*network_settings(), *_TRANSFER.items()]
    if remote.token:
        credentials = base64.b64encode(f"x-access-token:{remote.token}".encode()).decode()
        settings.append((f"http.{remote.url}.extraHeader", f"Authorization: Basic {credentials}"))
    return settings


def _git(git_folder: Path, *arguments: str, settings: Iterable[tuple[str, str]] = ()) -> str:
    command = ["git", f"--git-dir={git_folder}", *arguments]
    try:
        result = subprocess.run(
            command, env=isolated_environment(list(settings)), input=b"", capture_output=True, timeout=_TIMEOUT_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise FetchFailed(f"it took longer than the limit of {_TIMEOUT_SECONDS} seconds.", "elsewhere") from None
    if result.returncode:
        errors = result.stderr.decode(errors="replace").strip() or f"git ended with status {result.returncode}"
        raise FetchFailed(errors.splitlines()[0].removeprefix("fatal: "), _blame(errors))
    return result.stdout.decode(errors="replace")


def _blame(errors: str) -> Blame:
    if _REFUSED_TOKEN.search(errors):
        return "token"
    return "elsewhere" if _NOT_THE_MIRROR.search(errors) and not _DAMAGE.search(errors) else "mirror"
