"""From a path in a manifest, which names build output, to the source that it is built from."""

import posixpath
from collections.abc import Iterator

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import file_at, is_typescript, joined, without_ending
from semver_bot._languages.javascript.packages import Package
from semver_bot._patterns import lazy_pattern

SOURCE_FOLDERS = ("src", "source")
_USUAL_ROOTS = (*SOURCE_FOLDERS, "lib", "")
_FLAVOUR = (
    r"(?:dist|distribution|lib|build|out|src|types?|typings|dts|declarations|es|esm|es\d+|esm\d+|esnext|mjs|cjs"
    r"|commonjs|umd|module|modern|legacy|node|browser|development|production|dev|prod|min)"
)
_BUILD_FOLDER = lazy_pattern(rf"[._]?{_FLAVOUR}(?:[-_.]{_FLAVOUR})*")
_BUNDLE_SUFFIX = lazy_pattern(rf"(?:\.{_FLAVOUR})+$")


def source_of(tree: Tree, package: Package, built: str, *, declarations: bool = False) -> str | None:
    """The file to read for a path in the manifest, such as `./dist/cli.js`.

    With `declarations` it is the file that gives the types, so a committed `.d.ts` comes first. Without, it is the one
    that gives the code.
    """
    path = joined(package.folder, built)
    committed = file_at(tree, path, declarations=declarations)
    if committed and (is_typescript(committed) or _lies_among_sources(package, committed)):
        return committed
    if bundled := _bundled_as(package, path):
        return bundled
    for place in places_of(package, path):
        source = file_at(tree, place, declarations=declarations)
        # Committed code gives way only to what is plainly its source, not to any script of the same name.
        if source and (not committed or is_typescript(source) or _lies_among_sources(package, source)):
            return source
    return committed or _bundled_under_its_name(package, path)


def places_of(package: Package, path: str) -> Iterator[str]:
    """Where the source of a built file may lie, likeliest first."""
    usual_roots = tuple(joined(package.folder, name) for name in _USUAL_ROOTS)
    for config in package.tsconfigs:
        for output in config.outputs:
            if path.startswith(f"{output}/"):
                yield from (joined(root, path.removeprefix(f"{output}/")) for root in config.roots + usual_roots)
    for rest in _without_build_folders(package, path):
        for name in dict.fromkeys((rest, _bare_name(rest))):
            yield from (joined(root, name) for root in usual_roots)


def is_build_output(package: Package, path: str) -> bool:
    """Whether a path lies in a folder that a build is known, or likely, to write."""
    top, slash, _ = _within(package, path).partition("/")
    if slash and top not in SOURCE_FOLDERS and _BUILD_FOLDER.fullmatch(top):
        return True
    return any(path.startswith(f"{output}/") for config in package.tsconfigs for output in config.outputs)


def _bundled_as(package: Package, path: str) -> str | None:
    """The source that a bundler is told to write to this very path."""
    stems = (without_ending(path), _bare_name(path))
    return _only({bundle.source for bundle in package.bundles if bundle.output in stems})


def _bundled_under_its_name(package: Package, path: str) -> str | None:
    """The source of the bundle that has this name, for a bundler that writes it to a folder which cannot be told."""
    for rest in _without_build_folders(package, path):
        names = (without_ending(rest), _bare_name(rest))
        if source := _only({bundle.source for bundle in package.bundles if bundle.name in names}):
            return source
    return None


def _only(sources: set[str]) -> str | None:
    return sources.pop() if len(sources) == 1 else None


def _without_build_folders(package: Package, path: str) -> Iterator[str]:
    """The path within its package, then without each leading folder that only says how it was built."""
    parts = _within(package, path).split("/")
    for depth, part in enumerate(parts):
        yield "/".join(parts[depth:])
        if not _BUILD_FOLDER.fullmatch(part):
            return
    yield ""


def _bare_name(path: str) -> str:
    """`index` for `index.esm.min.js`."""
    return _BUNDLE_SUFFIX.sub("", without_ending(path))


def _lies_among_sources(package: Package, path: str) -> bool:
    return _within(package, path).partition("/")[0] in SOURCE_FOLDERS


def _within(package: Package, path: str) -> str:
    prefix = f"{package.folder}/" if package.folder else ""
    is_plainly_inside = path.startswith(prefix) and path != prefix and not path.startswith(("..", "/"))
    return path.removeprefix(prefix) if is_plainly_inside else posixpath.relpath(f"/{path}", f"/{package.folder}")
