"""What is seen of a tree's packages, and what is not. It reads the entry points, and what they pass on whole."""

from collections.abc import Iterator

from msgspec import Struct

from semver_bot._errors import Unreadable
from semver_bot._languages.javascript.bundlers import configs_in
from semver_bot._languages.javascript.entries import empty_patterns
from semver_bot._languages.javascript.files import is_javascript, is_relative
from semver_bot._languages.javascript.packages import Package
from semver_bot._model import BlindSpot
from semver_bot._surfaces.interface import Coverage
from semver_bot._surfaces.typescript.model import Place
from semver_bot._surfaces.typescript.reading.export_scan import starred_specifiers
from semver_bot._surfaces.typescript.resolving.project import Project
from semver_bot._text import listing


class _Star(Struct, frozen=True):
    """A file's `export *`, or a spread into its exports."""

    file: str
    specifier: str

    def is_in_code(self, project: Project) -> bool:
        """The scan also finds what only a comment says."""
        return any(star.module == self.specifier for star in project.module(self.file).blocks[""].stars)


def coverage_of(project: Project) -> Coverage:
    try:
        spots = [spot for package in project.packages for spot in _entries_with_no_source(project, package)]
        spots += _exports_that_cannot_be_listed(project)
        return Coverage(has_api=bool(project.entries), blind_spots=tuple(spots))
    except Unreadable as error:
        message = f"`{error.path}` cannot be read ({error.cause}), so the entry points that need it are not checked."
        return Coverage(has_api=True, blind_spots=(BlindSpot("entry-unread", message, "Mend the file."),))


def _entries_with_no_source(project: Project, package: Package) -> Iterator[BlindSpot]:
    root = project.tree.root
    entries = {name: entry for name, entry in project.entries.items() if entry.package is package}
    unread = [name for name, entry in entries.items() if entry.is_unread]
    if package.is_published:
        unread += empty_patterns(project.tree, package)
    if not unread:
        return
    message = f"No source was found for {listing(unread)}, which `{root}{package.manifest_path}` offers."
    if configs := [root + path for path in configs_in(project.tree, package.folder)]:
        message += f" Reading {listing(configs)} does not show one."
    fix = "Name the source in a `source` condition of `exports`, or commit the entry point's `.d.ts` file."
    yield BlindSpot("entry-unread", message, fix)


def _exports_that_cannot_be_listed(project: Project) -> Iterator[BlindSpot]:
    files = {entry.file for entry in project.entries.values() if entry.file}
    seen: set[str] = set()
    computed: list[Place] = []
    with_no_source: list[_Star] = []
    while files:
        seen |= files
        further: set[str | None] = set()
        for file, code in project.scans.codes(sorted(files)).items():
            if is_javascript(file) and "exports" in code:  # Only the parser can follow CommonJS.
                module = project.module(file)
                computed += sorted(module.computed_exports.values(), key=lambda place: place.line)[:1]
                stars = {star.module or "" for star in module.blocks[""].stars}
            else:
                stars = starred_specifiers(code)
            for specifier in sorted(stars):
                further.add(source := project.resolve(file, specifier))
                if source is None and not specifier.endswith(".json"):
                    with_no_source.append(_Star(file, specifier))
        files = set(filter(None, further)) - seen
    yield from _missing_sources(project, with_no_source)
    yield from _dependencies_passed_on(project, with_no_source)
    if computed:
        places = listing(f"{project.tree.root}{place.path}:{place.line}" for place in computed)
        message = f"Exports are worked out as the code runs, at {places}, and those are not checked."
        fix = "Assign each export by its name, as in `exports.name = …`, or commit a `.d.ts` file beside it."
        yield BlindSpot("entry-unread", message, fix)


def _missing_sources(project: Project, stars: list[_Star]) -> Iterator[BlindSpot]:
    for star in stars:
        is_own = is_relative(star.specifier) or star.specifier.startswith(("#", "~", "@/"))
        if is_own and star.is_in_code(project):
            path = project.tree.root + star.file
            message = f"`{path}` passes on the exports of `{star.specifier}`, for which no source was found."
            yield BlindSpot("entry-unread", message, "Commit that file, or a `.d.ts` file for it.")


def _dependencies_passed_on(project: Project, stars: list[_Star]) -> Iterator[BlindSpot]:
    passed_on = [star for star in stars if _is_of_a_dependency(project, star) and star.is_in_code(project)]
    if passed_on:
        dependencies = listing(sorted({star.specifier for star in passed_on}))
        files = listing(sorted({project.tree.root + star.file for star in passed_on}))
        message = f"The names that come from {dependencies}, through {files}, are not checked: no dependency is read."
        yield BlindSpot("entry-unread", message, "Export those names one by one.")


def _is_of_a_dependency(project: Project, star: _Star) -> bool:
    """A monorepo's member does not see its siblings, which are checked by themselves. They share its npm scope."""
    scope = star.specifier.partition("/")[0]
    is_sibling = project.tree.root and any(package.name.startswith(f"{scope}/") for package in project.packages)
    is_foreign = project.third_party(star.specifier) is not None or star.specifier.startswith(("npm:", "jsr:"))
    return is_foreign and not is_sibling
