"""Trees from outside git: folders and wheels."""

import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from semver_bot._errors import CannotJudge
from semver_bot._git.tree import Fetch, Tree, content_id, overlay
from semver_bot._limits import MAX_FILE_BYTES
from semver_bot._patterns import lazy_pattern

Reader = Callable[[], bytes | None]

_NOT_SOURCE = {".git", ".hg", ".tox", ".nox", "__pycache__", "node_modules"}
_WHEEL_DATA = lazy_pattern(r"^[^/]+\.data/(?:purelib|platlib)/")


def folder_tree(folder: Path) -> Tree:
    return edited(Tree({}, lambda _: []), folder, _walk(folder), lambda _: [])


def edited(stored: Tree, folder: Path, paths: Iterable[str], fetch: Fetch) -> Tree:
    """The stored tree, with the files at `paths` as they now are in the folder."""
    files, links = dict(stored.files), dict(stored.links)
    readers: dict[str, Reader] = {}
    for path in paths:
        files.pop(path, None)
        links.pop(path, None)
        file = folder / path
        if file.is_symlink():
            reader: Reader = partial(os.fsencode, os.readlink(file))
            links[path] = _id_of(reader, path)
            readers[links[path]] = reader
        elif file.is_file():
            reader = partial(_read_file, file)
            files[path] = _id_of(reader, f"{path}:{file.stat().st_size}")
            readers[files[path]] = reader
    return Tree(files, overlay(readers, fetch), links=links)


def wheel_tree(wheel: Path) -> Tree:
    files: dict[str, str] = {}
    readers: dict[str, Reader] = {}
    try:
        archive = zipfile.ZipFile(wheel)
        for member in archive.infolist():
            if not member.is_dir():
                path = _WHEEL_DATA.sub("", member.filename)
                reader = partial(_read_member, archive, member)
                files[path] = _id_of(reader, f"{path}:{member.CRC}")
                readers[files[path]] = reader
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise CannotJudge(f"{wheel} is not a readable wheel: {error}. Build or download it again.") from None
    return Tree(files, overlay(readers, lambda _: []))


def _id_of(reader: Reader, stand_in: str) -> str:
    data = reader()
    return content_id(os.fsencode(stand_in) if data is None else data)


def _walk(folder: Path) -> Iterator[str]:
    for parent, subfolders, names in os.walk(folder):
        subfolders[:] = sorted(
            name for name in subfolders if name not in _NOT_SOURCE and not Path(parent, name, "pyvenv.cfg").exists()
        )
        yield from (Path(parent, name).relative_to(folder).as_posix() for name in sorted(names))


def _read_file(file: Path) -> bytes | None:
    try:
        return file.read_bytes() if file.stat().st_size <= MAX_FILE_BYTES else None
    except OSError as error:
        raise CannotJudge(f"{file} cannot be read: {error.strerror}.") from None


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes | None:
    return archive.read(member) if member.file_size <= MAX_FILE_BYTES else None
