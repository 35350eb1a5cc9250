"""What is seen of a tree's packages, and what is not."""

from collections.abc import Iterator

from semver_bot._errors import Unreadable
from semver_bot._model import BlindSpot
from semver_bot._surfaces.interface import Coverage
from semver_bot._surfaces.typescript.resolving.project import Project
from semver_bot._text import listing


def coverage_of(project: Project) -> Coverage:
    try:
        return Coverage(has_api=bool(project.entries), blind_spots=tuple(_entries_with_no_source(project)))
    except Unreadable as error:
        message = f"`{error.path}` cannot be read ({error.cause}), so the entry points that it names are not checked."
        return Coverage(has_api=False, blind_spots=(BlindSpot("entry-unread", message, "Mend the file."),))


def _entries_with_no_source(project: Project) -> Iterator[BlindSpot]:
    for package in project.packages:
        unread = [name for name, entry in project.entries.items() if entry.package is package and entry.is_unread]
        if unread:
            message = (
                f"No source was found for {listing(unread)}, which `{project.tree.root}{package.manifest_path}` offers."
            )
            fix = "Name the source in a `source` condition of `exports`, or commit the entry point's `.d.ts` file."
            yield BlindSpot("entry-unread", message, fix)
