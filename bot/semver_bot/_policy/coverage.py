"""The blind spots in the API itself, which need neither a policy nor a release."""

from collections.abc import Iterator, Sequence

from semver_bot._model import BlindSpot
from semver_bot._policy.packages import Package
from semver_bot._surfaces.interface import Coverage

_CURE_FOR_NO_API = (
    "Python, Go, TypeScript and JavaScript are read. Give a package's folder under `[[package]]`, "
    "or list files as a `[[contract]]`."
)


def blind_spots_in_the_api(coverages: Sequence[tuple[Package, Coverage]]) -> Iterator[BlindSpot]:
    if not any(coverage.has_api for _, coverage in coverages):
        yield BlindSpot("no-api", "No public API was found, so no change to one was looked for.", _CURE_FOR_NO_API)
    else:
        for package, coverage in coverages:
            if package.folder and package.is_listed and not coverage.has_api:
                message = f"No public API was found in the package `{package.folder}`."
                yield BlindSpot("no-api", message, "Give the folder that has its manifest, under `[[package]]`.")
    for _, coverage in coverages:
        yield from coverage.blind_spots
