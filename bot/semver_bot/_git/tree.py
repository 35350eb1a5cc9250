"""The files of one state of a project, by content id."""

import hashlib
import posixpath
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any, Self

import msgspec

from semver_bot._errors import CannotJudge, Unreadable
from semver_bot._limits import MAX_FILES, TOO_DEEP, TOO_LARGE
from semver_bot._text import decode

_MAX_LINKS = 8

Fetch = Callable[[Sequence[str]], Iterable[bytes | None]]
"""Gives the content for each id, in order, and None for one past the size limit."""


class Tree:
    """Regular files only: submodules are left out, and a symbolic link leads nowhere unless it is asked for by name."""

    def __init__(
        self, files: Mapping[str, str], fetch: Fetch, root: str = "", links: Mapping[str, str] | None = None
    ) -> None:
        if len(files) > MAX_FILES:
            raise CannotJudge(f"The tree has {len(files):,} files, above the file count limit of {MAX_FILES:,}.")
        self.files = files
        """Content ids by path. Equal ids mean equal bytes."""
        self.root = root
        """Where this tree lies in its repository: empty, or a folder with a closing slash."""
        self.links = links or {}
        """The content ids of a whole repository's symbolic links, by path."""
        self._fetch = fetch

    @classmethod
    def of(cls, contents: Mapping[str, bytes]) -> Self:
        files = {path: content_id(data) for path, data in contents.items()}
        by_id = {files[path]: data for path, data in contents.items()}
        return cls(files, lambda ids: [by_id[wanted] for wanted in ids])

    @cached_property
    def digest(self) -> str:
        """Equal for trees with the same root and the same files in the same order."""
        listing = "\0".join((self.root, *self.files, *self.files.values()))
        return hashlib.sha256(listing.encode(errors="surrogatepass")).hexdigest()

    def has_folder(self, path: str) -> bool:
        return f"\0{path}/" in self._all_paths

    @cached_property
    def _all_paths(self) -> str:
        """One text, in which a search is many times quicker than a loop over the files."""
        return "\0".join(("", *self.files))

    def read(self, path: str) -> bytes:
        [data] = self._fetch([self.files[path]])
        if data is None:
            raise self.unreadable(path, TOO_LARGE)
        return data

    def read_many(self, paths: Sequence[str]) -> Iterator[tuple[str, bytes]]:
        """Far quicker than `read` in a loop. Files past the size limit are passed over."""
        contents = self._fetch([self.files[path] for path in paths])
        return ((path, data) for path, data in zip(paths, contents, strict=True) if data is not None)

    def text(self, path: str) -> str:
        return decode(self.read(path))

    def followed(self, path: str) -> str | None:
        """The file of this tree that the path is, or that it links to."""
        for _ in range(_MAX_LINKS):
            if path not in self.links:
                break
            [target] = self._fetch([self.links[path]])
            path = posixpath.normpath(posixpath.join(posixpath.dirname(path), decode(target or b"")))
        return path if path in self.files else None

    def toml(self, path: str) -> dict[str, Any]:
        """The file's tables; none if there is no such file. They are shared, so leave them as they are."""
        return self._parse(path, toml_tables) if path in self.files else {}

    def json(self, path: str) -> Any:
        return self._parse(path, msgspec.json.decode)

    def _parse(self, path: str, parser: Callable[[str], dict[str, Any]]) -> dict[str, Any]:
        try:
            return parser(self.text(path))
        except ValueError as error:
            raise self.unreadable(path, str(error)) from None
        except RecursionError:
            raise self.unreadable(path, TOO_DEEP) from None

    def unreadable(self, path: str, cause: str) -> Unreadable:
        """The error to raise for a file of this tree that cannot be parsed."""
        return Unreadable(self.root + path, self.files[path], cause)

    def changed_from(self, other: "Tree") -> set[str]:
        """The paths that were added, removed or edited."""
        return {path for path, _ in self.files.items() ^ other.files.items()}

    def subtree(self, folder: str, without: Iterable[str] = ()) -> "Tree":
        """The files under `folder`, less those under the folders `without`. Both are relative to this tree."""
        prefix = f"{folder}/" if folder else ""
        left_out = tuple(f"{inner}/" for inner in without if inner != folder and inner.startswith(prefix) and inner)
        if not prefix and not left_out:
            return self
        files = {
            path.removeprefix(prefix): content
            for path, content in self.files.items()
            if path.startswith(prefix) and not path.startswith(left_out)
        }
        return Tree(files, self._fetch, self.root + prefix)

    def with_files(self, contents: Mapping[str, bytes]) -> "Tree":
        """This tree with these files added or replaced."""
        ids = {path: content_id(data) for path, data in contents.items()}
        readers = {ids[path]: partial(bytes, data) for path, data in contents.items()}
        return Tree({**self.files, **ids}, overlay(readers, self._fetch), self.root)

    def with_file_of(self, donor: "Tree | None", path: str) -> "Tree":
        """This tree with the donor's copy of one file, or without the file if there is no such copy."""
        files = {name: content for name, content in self.files.items() if name != path}
        if donor is None or path not in donor.files:
            return Tree(files, self._fetch, self.root)
        borrowed = donor.files[path]
        return Tree(files | {path: borrowed}, overlay({borrowed: lambda: donor.read(path)}, self._fetch), self.root)


@lru_cache(maxsize=16)
def toml_tables(text: str) -> dict[str, Any]:
    """One run asks for the same manifest many times, in most of its trees. Many projects have no TOML at all."""
    import tomllib

    return tomllib.loads(text)


def overlay(readers: Mapping[str, Callable[[], bytes | None]], fetch: Fetch) -> Fetch:
    """Serve some ids from their own readers, and the rest from `fetch`."""

    def fetch_either(ids: Sequence[str]) -> Iterator[bytes | None]:
        others = iter(fetch([wanted for wanted in ids if wanted not in readers]))
        return (readers[wanted]() if wanted in readers else next(others) for wanted in ids)

    return fetch_either


def content_id(data: bytes) -> str:
    """The id that git gives this content, so that caches serve commits, folders and wheels alike."""
    return hashlib.sha1(b"blob %d\0%b" % (len(data), data), usedforsecurity=False).hexdigest()
