"""Which files `npm pack` would put in a package's tarball, whether they are committed or built."""

import posixpath
from collections.abc import Callable
from functools import lru_cache

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import joined
from semver_bot._languages.javascript.packages import Package
from semver_bot._languages.javascript.values import strings, table

IGNORE_FILES = (".npmignore", ".gitignore")
"""A folder's first ignore file is the only one that counts."""

_MAX_ALTERNATIVES = 1000


class Tarball:
    """Paths are relative to the package."""

    def __init__(self, tree: Tree, package: Package) -> None:
        self._tree = tree
        self._package = package
        self._manifest = package.published_manifest
        self._listed = [_without_leading_dot(entry) for entry in strings(self._manifest.get("files"))]
        self._has_list = isinstance(self._manifest.get("files"), list)
        self._ignores: dict[str, Callable[[str], bool | None]] = {}

    @property
    def rules(self) -> object:
        """Equal for two tarballs that hold the same paths."""
        ignore_files = {path: content for path, content in self._tree.files.items() if path.endswith(IGNORE_FILES)}
        return self._manifest.get("files"), self._manifest.get("publishConfig"), self._always_packed(), ignore_files

    def holds(self, path: str) -> bool:
        if path in self._always_packed():
            return True
        if self._has_list and not self._is_listed(path):
            return False
        # The repository's ignore files say nothing of a folder that the build puts together.
        if "directory" in table(self._manifest.get("publishConfig")):
            return True
        return not self._is_ignored(path) or self._lies_in_a_reopened_folder(path)

    def is_ignored_by_git(self, path: str) -> bool:
        whole = joined(self._package.folder, path)
        return self._last_word(whole, {folder: joined(folder, ".gitignore") for folder in _folders_above(whole)})

    def _always_packed(self) -> set[str]:
        """npm packs the manifest, and its `main`, `browser` and `bin`, whatever else is said."""
        commands = self._manifest.get("bin")
        named = [self._manifest.get("main"), self._manifest.get("browser"), commands, *table(commands).values()]
        return {"package.json", *(joined("", path) for path in strings(named))}

    def _lies_in_a_reopened_folder(self, path: str) -> bool:
        """npm enters an ignored folder for a file that it always packs, and then takes the others too."""
        reopened = {folder for packed in self._always_packed() for folder in _folders_above(packed) if folder}
        return any(self._is_ignored(f"{folder}/") for folder in reopened.intersection(_folders_above(path)))

    def _is_listed(self, path: str) -> bool:
        """An entry that names the very file decides, and otherwise the last that matches."""
        if f"!{path}" in self._listed or path in self._listed:
            return f"!{path}" not in self._listed
        matching = [entry for entry in self._listed if self._entry_matches(entry, path)]
        return bool(matching) and not matching[-1].startswith("!")

    def _entry_matches(self, entry: str, path: str) -> bool:
        glob = entry.removeprefix("!").rstrip("/")
        # A glob with no slash matches at any depth, but only in the folders that another entry makes npm enter.
        if "/" not in glob and (entry.startswith("!") or self._enters_folder_of(path)):
            glob = f"**/{glob}"
        try:
            return _matcher(glob)(path)
        except ValueError as error:
            raise self._tree.unreadable(self._package.manifest_path, str(error)) from None

    def _enters_folder_of(self, path: str) -> bool:
        top = path.partition("/")[0]
        return any(entry.startswith((f"{top}/", "**/")) for entry in self._listed)

    def _is_ignored(self, path: str) -> bool:
        """A `files` list takes the place of the package's own ignore file, but not of those in its folders."""
        files = {}
        for folder in _folders_above(path):
            candidates = (joined(self._package.folder, joined(folder, name)) for name in IGNORE_FILES)
            if folder or not self._has_list:
                files[folder] = next((file for file in candidates if file in self._tree.files), "")
        return self._last_word(path, files)

    def _last_word(self, path: str, ignore_files: dict[str, str]) -> bool:
        """Whether a path is ignored, given the ignore file of each folder above it, outermost first."""
        is_ignored = False
        for folder, file in ignore_files.items():
            if file in self._tree.files:
                verdict = self._rules(file)(path.removeprefix(folder).lstrip("/"))
                is_ignored = is_ignored if verdict is None else verdict
        return is_ignored

    def _rules(self, file: str) -> Callable[[str], bool | None]:
        """Tells whether the file ignores a path, or None if no line of it matches."""
        if file not in self._ignores:
            from pathspec import GitIgnoreSpec

            try:
                spec = GitIgnoreSpec.from_lines(line.strip().lower() for line in self._tree.text(file).splitlines())
            except ValueError as error:
                raise self._tree.unreadable(file, str(error)) from None
            self._ignores[file] = lambda path: spec.check_file(path.lower()).include
        return self._ignores[file]


@lru_cache(maxsize=1024)
def _matcher(pattern: str) -> Callable[[str], bool]:
    """Tells whether a glob matches a file or a folder above it."""
    from wcmatch import glob

    flags = glob.GLOBSTAR | glob.BRACE | glob.EXTGLOB | glob.DOTGLOB | glob.IGNORECASE | glob.FORCEUNIX
    try:
        return glob.compile([pattern, f"{pattern}/**"], flags=flags, limit=_MAX_ALTERNATIVES).match
    except Exception as error:  # wcmatch does not export the error for its limit on braces.
        raise ValueError(f"a glob in `files` cannot be used: {error}") from None


def _without_leading_dot(entry: str) -> str:
    negation = "!" if entry.startswith("!") else ""
    return negation + entry.lstrip("!").removeprefix("./").lstrip("/")


def _folders_above(path: str) -> list[str]:
    """Outermost first, from the empty name of the root."""
    names = posixpath.dirname(path).split("/") if "/" in path else []
    return ["/".join(names[:depth]) for depth in range(len(names) + 1)]
