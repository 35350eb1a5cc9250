"""Build constraints. A set of platforms is an integer with one bit for each."""

import re
from collections.abc import Iterable
from functools import reduce
from operator import and_, or_

from semver_bot._patterns import lazy_pattern

# A change that differs by platform is shown as on the first of these that has it.
_PORTS = {
    "linux": "amd64 arm64 386 arm loong64 mips mips64 mips64le mipsle ppc64 ppc64le riscv64 s390x",
    "darwin": "arm64 amd64",
    "windows": "amd64 arm64 386",
    "freebsd": "amd64 arm64 386 arm riscv64",
    "netbsd": "amd64 arm64 386 arm",
    "openbsd": "amd64 arm64 386 arm ppc64 riscv64",
    "dragonfly": "amd64",
    "solaris": "amd64",
    "illumos": "amd64",
    "aix": "ppc64",
    "android": "arm64 amd64 386 arm",
    "ios": "arm64 amd64",
    "plan9": "amd64 386 arm",
    "js": "wasm",
    "wasip1": "wasm",
}
_PLATFORMS = [(system, architecture) for system, listed in _PORTS.items() for architecture in listed.split()]
_ALSO_MATCHES = {"android": "linux", "ios": "darwin", "illumos": "solaris"}
_NOT_UNIX = {"windows", "plan9", "js", "wasip1"}
# Go reserves these in file names, although it builds for none of them.
_RESERVED_SYSTEMS = {"hurd", "nacl", "zos"}
_RESERVED_ARCHITECTURES = lazy_pattern(r"amd64p32|arm(64)?be|mips64p32(le)?|ppc|riscv|s390|sparc(64)?")
_ALWAYS_ON = lazy_pattern(r"gc|cgo|go1\.\d+")
_MAX_NAMED = 4

EVERYWHERE = (1 << len(_PLATFORMS)) - 1


def _tags() -> dict[str, int]:
    tags: dict[str, int] = {}
    for position, (system, architecture) in enumerate(_PLATFORMS):
        for tag in (system, architecture, _ALSO_MATCHES.get(system), system not in _NOT_UNIX and "unix"):
            if tag:
                tags[tag] = tags.get(tag, 0) | 1 << position
    return tags


_TAGS = _tags()


def union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def first(platforms: int) -> int:
    """The set that holds just the first of these platforms."""
    return platforms & -platforms


def of_file_name(name: str) -> int:
    """Where `name_windows.go` or `name_linux_arm64.go` is built."""
    *_, before_last, last = ["", "", *name.partition(".")[0].split("_")[1:]]
    if _is_system(last):
        return _of_tag(last)
    if (last in _TAGS and last != "unix") or _RESERVED_ARCHITECTURES.fullmatch(last):
        return _of_tag(last) & (_of_tag(before_last) if _is_system(before_last) else EVERYWHERE)
    return EVERYWHERE


def of_header(comments: Iterable[str]) -> int:
    """Where a file with these comments above its package clause is built. Custom tags are off."""
    legacy = EVERYWHERE
    for comment in comments:
        if found := re.match(r"//go:build\s(.*)", comment):
            return _of_expression(found[1])
        if found := re.match(r"//\s*\+build\s(.*)", comment):
            legacy &= _of_expression("||".join(found[1].split()).replace(",", "&&"))
    return legacy


def _is_system(word: str) -> bool:
    return word in _PORTS or word in _RESERVED_SYSTEMS


def _of_tag(tag: str) -> int:
    return EVERYWHERE if _ALWAYS_ON.fullmatch(tag) else _TAGS.get(tag, 0)


class _Group:
    """The part of a constraint between two brackets, as far as it has been read."""

    def __init__(self) -> None:
        self.alternatives: list[list[int]] = [[]]
        self.negated = False

    def add(self, platforms: int) -> None:
        self.alternatives[-1].append(EVERYWHERE & ~platforms if self.negated else platforms)
        self.negated = False

    def platforms(self) -> int:
        return union(reduce(and_, factors, EVERYWHERE) for factors in self.alternatives)


def _of_expression(expression: str) -> int:
    groups = [_Group()]
    for token in re.findall(r"\|\||[!()]|[\w.]+", expression):
        if token == "(":
            groups.append(_Group())
        elif token == ")" and len(groups) > 1:
            closed = groups.pop()
            groups[-1].add(closed.platforms())
        elif token == "||":
            groups[-1].alternatives.append([])
        elif token == "!":
            groups[-1].negated ^= True
        else:
            groups[-1].add(_of_tag(token))
    return groups[0].platforms()


def describe(platforms: int) -> str:
    """`windows, linux/arm`, or `every platform but plan9` where that is shorter."""
    inside, outside = _names(platforms), _names(EVERYWHERE & ~platforms)
    names = min(inside, outside, key=len)
    listed = ", ".join(names[:_MAX_NAMED]) + (f" and {len(names) - _MAX_NAMED} more" if names[_MAX_NAMED:] else "")
    return listed if names is inside else f"every platform but {listed}"


def _names(platforms: int) -> list[str]:
    chosen = [platform for position, platform in enumerate(_PLATFORMS) if platforms >> position & 1]
    whole = {name for name, listed in _PORTS.items() if all((name, each) in chosen for each in listed.split())}
    return list(dict.fromkeys(system if system in whole else f"{system}/{each}" for system, each in chosen))
