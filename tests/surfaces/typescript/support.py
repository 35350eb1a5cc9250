"""npm packages from a line or two of source."""

import json

import pytest

from tests.surfaces import support


def manifest(**fields):
    return json.dumps({"name": "pkg", "version": "1.0.0"} | fields)


def package(source):
    """From the text of the entry point, or from texts by path. A file that is None is left out."""
    files = {"src/index.ts": source} if isinstance(source, str) else source
    files = {"package.json": manifest(exports="./dist/index.js")} | files
    return {path: text for path, text in files.items() if text is not None}


def changes(old, new):
    return support.compare("typescript", package(old), package(new))


def rows(old, new):
    """Each change as `symbol kind`, without the package's name."""
    return sorted(f"{change.symbol.removeprefix('pkg.')} {change.kind}" for change in changes(old, new))


def api(source, **settings):
    return support.api_of("typescript", package(source), **settings)


def sides(source):
    """The old and the new version of a source in which each edit is written `«old→new»`."""
    if isinstance(source, dict):
        pairs = {path: sides(text) if isinstance(text, str) else text for path, text in source.items()}
        return tuple({path: pair[side] for path, pair in pairs.items()} for side in (0, 1))
    pieces = source.replace("»", "«").split("«")
    return tuple("".join(p.split("→")[side] if at % 2 else p for at, p in enumerate(pieces)) for side in (0, 1))


def edits(*table):
    """Parametrise a test with rows of an edited source and the changes that it gives."""
    cases = [(source, sorted(expected)) for source, *expected in table]
    return pytest.mark.parametrize(("source", "expected"), cases, ids=[ascii(source)[:90] for source, _ in cases])


def edited(source):
    return rows(*sides(source))


def script(source, **files):
    """A package in plain JavaScript, from the text of `index.js` and of other scripts by their stems."""
    others = {f"{stem}.js": text for stem, text in files.items()}
    return {"package.json": manifest(), "index.js": source} | others


def names(files):
    """Every public path, without the package's name."""
    paths = {path for symbol in api(files).symbols() for path in symbol.paths}
    return sorted(path.removeprefix("pkg.") for path in paths - {"pkg"})


def blind_spots(files):
    return [spot.message for spot in api(files).coverage(()).blind_spots]
