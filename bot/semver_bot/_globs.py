"""Globs for paths, as GitHub's users write them: `*`, `**`, `?`, `[12]` and `{a,b}`."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from semver_bot._errors import CannotJudge
from semver_bot._patterns import lazy_pattern

_FIRST_WILDCARD = lazy_pattern(r"[*?\[{\\]")


def matches_path(path: str, globs: Iterable[str]) -> bool:
    """Whether a glob matches the file or a folder above it. `*` stays within a folder, and `**` does not."""
    return any(_matches(path, glob.removeprefix("./").strip("/")) for glob in globs)


def _matches(path: str, glob: str) -> bool:
    # Most paths are ruled out by how they start, which spares a run the import of the matcher.
    plain_start = _FIRST_WILDCARD.split(glob, maxsplit=1)[0]
    if not path.startswith(plain_start):
        return False
    return path == glob or _matcher(glob)(path)


@lru_cache(maxsize=1024)
def _matcher(pattern: str) -> Callable[[str], bool]:
    from wcmatch import glob

    # `**.txt` means what GitHub takes it to mean: at any depth.
    pattern = re.sub(r"(?<![^/])\*{2,}(?=[^/*])", "**/*", pattern)
    flags = glob.GLOBSTAR | glob.BRACE | glob.DOTGLOB | glob.FORCEUNIX
    try:
        return glob.compile([pattern, f"{pattern}/**"], flags=flags).match
    except Exception as error:  # wcmatch does not export the error for its limit on braces.
        raise CannotJudge(f"The glob `{pattern[:100]}` cannot be used: {error}.") from None
