"""Which files of a tree are the project's modules, and under what names they are imported."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from functools import lru_cache

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.python.build_config import Source, configured_sources
from semver_bot._languages.python.manifests import MANIFESTS
from semver_bot._patterns import lazy_pattern
from semver_bot._text import decode

_ENDINGS = (".py", ".pyi", ".pyx", ".so", ".pyd")
_MODULE_FILE = lazy_pattern(r"((?:[^\W\d]\w*/)*[^\W\d]\w*)\.(py|pyi|pyx|(?:[\w-]+\.)?(?:so|pyd))")
_TEST_FILE = lazy_pattern(r"(?:^|/)(?:tests?_\w*|\w*_tests?|tests|conftest)\.pyi?$")
_TEST_HELPERS = ("/test_utils.py", "/test_helpers.py", "/test_client.py")
_NOT_SHIPPED = lazy_pattern(
    r"(?:tests?|testing|docs?|examples?|samples?|demos?|scripts?|tools|bench|benchmarks?|build|dist|venv|bin|ci"
    r"|setup|noxfile|conftest|tasks|fabfile|manage|versioneer|ez_setup|hatch_build|tests?_\w+|\w+_tests?)(?:[./]|$)"
)
_IMPORT_OF = (
    r"(?m)^(?:(?:from|import) +(?:[\w.]*\b{package})?\.{name}\b"
    r"|from +(?:\.|[\w.]*\b{package}) +import +(?:\([^)]*|[\w, ]*)(?<!as )\b{name}\b)"
)
_OTHER_MANIFESTS = ("go.mod", "package.json", "Cargo.toml", "pom.xml", "build.gradle", "Gemfile", "composer.json")


class Module(Struct):
    """Neither file is there for a compiled module with no stub, or for a folder with no `__init__.py`."""

    source: str | None = None
    stub: str | None = None
    compiled: str | None = None
    is_package: bool = False

    @property
    def files(self) -> list[str]:
        return [path for path in (self.source, self.stub) if path]


class _Project(Struct, frozen=True):
    is_wheel: bool
    has_other_manifest: bool
    has_python_manifest: bool
    imported_tests: frozenset[str]


def modules_of(tree: Tree) -> Mapping[str, Module]:
    """Every module of the project, private ones included, by dotted name."""
    paths = tuple(path for path in tree.files if path.endswith(_ENDINGS))
    if not paths:
        return {}
    is_wheel = any(path.endswith(".dist-info/WHEEL") for path in tree.files)
    has_other = any(manifest in tree.files for manifest in _OTHER_MANIFESTS)
    has_python = any(manifest in tree.files for manifest in MANIFESTS)
    project = _Project(is_wheel, has_other, has_python, _imported_tests(tree, paths))
    return _modules(paths, tuple(configured_sources(tree)), project)


def has_public_name(module: str) -> bool:
    return "._" not in f".{module}"


def is_test(path: str) -> bool:
    """Whether the file is named like a test, or lies among tests."""
    return "test" in path and (_TEST_FILE.search(path) is not None or "/tests/" in f"/{path}")


def _imported_tests(tree: Tree, paths: tuple[str, ...]) -> frozenset[str]:
    """The files that are named like tests, but that the code beside them imports.

    Reading every file would cost too much, so only a `tests.py` is looked for beyond its package's `__init__.py`.
    """
    importers: dict[str, list[str]] = defaultdict(list)
    for path in filter(is_test, paths):
        folder, name = posixpath.split(path.removesuffix("/__init__.py"))
        if f"{folder}/__init__.py" not in tree.files or _NOT_SHIPPED.match(path) or is_test(f"{folder}/__init__.py"):
            continue
        beside = [each for each in paths if posixpath.dirname(each) == folder] if name == "tests.py" else []
        for importer in {f"{folder}/__init__.py", *beside}:
            if not is_test(importer):
                importers[importer].append(path)
    found = set()
    for importer, data in tree.read_many(list(importers)):
        text = decode(data)
        for path in importers[importer]:
            name = posixpath.basename(path.removesuffix("/__init__.py")).removesuffix(".py")
            package = posixpath.basename(posixpath.dirname(importer))
            if name in text and re.search(_IMPORT_OF.format(package=re.escape(package), name=re.escape(name)), text):
                found.add(path)
    return frozenset(found)


@lru_cache(maxsize=4)  # Most pull requests add no file, so that their trees share one answer.
def _modules(paths: tuple[str, ...], configured: tuple[Source, ...], project: _Project) -> dict[str, Module]:
    modules: dict[str, Module] = {}
    for sources in (configured, [Source("src")], [Source("")]):
        for source in sources:
            for name, path in _named_files(project, paths, source):
                _register(modules, name, path)
        if modules:
            break
    return modules


def _named_files(project: _Project, paths: tuple[str, ...], source: Source) -> Iterator[tuple[str, str]]:
    prefix = f"{source.folder}/" if source.folder else ""
    inside = [path.removeprefix(prefix) for path in paths if path.startswith(prefix)]
    inside = [path for path in inside if _MODULE_FILE.fullmatch(path)]
    tests = {path for path in _tests_among(inside) if prefix + path not in project.imported_tests}
    inside = [path for path in inside if path not in tests]
    if not source.package:
        inside = [path for path in inside if not _NOT_SHIPPED.match(path) or _top(path) in source.include]
        inside = [path for path in inside if not path.startswith(("test/", "docs/", "examples/", "__init__."))]
        if not source.include and not _ships_loose_files(project, source):
            inside = _packages_or_else_loose_files(project, inside)
    for path in inside:
        name = ".".join(filter(None, (source.package, *path.partition(".")[0].split("/"))))
        if (not source.include or _matches(name, source.include)) and not _matches(name, source.exclude):
            yield name, prefix + path


def _ships_loose_files(project: _Project, source: Source) -> bool:
    if source.folder == "src" and project.has_other_manifest:
        return project.has_python_manifest
    return bool(source.folder) or project.is_wheel


def _packages_or_else_loose_files(project: _Project, paths: list[str]) -> list[str]:
    packages = {_top(path) for path in paths if path.partition("/")[2] in ("__init__.py", "__init__.pyi")}
    if packages or project.has_other_manifest:
        return [path for path in paths if _top(path) in packages]
    return paths


def _tests_among(paths: list[str]) -> list[str]:
    """A folder named `test` or `testing` may be an API for users' tests, unless it has tests in it."""
    known = set(paths)
    tests = {path for path in paths if "test" in path and _TEST_FILE.search(path)}
    tests -= {path for path in tests if path.endswith(_TEST_HELPERS) and path.replace("/test_", "/") not in known}
    suites = tuple({path[: path.index("/test/") + len("/test/")] for path in tests if "/test/" in path})
    return [path for path in paths if path in tests or "/tests/" in f"/{path}" or path.startswith(suites)]


def _top(path: str) -> str:
    return path.partition("/")[0].partition(".")[0]


def _matches(name: str, globs: tuple[str, ...]) -> bool:
    return any(fnmatchcase(name, glob) or fnmatchcase(name, f"{glob}.*") for glob in globs)


def _register(modules: dict[str, Module], name: str, path: str) -> None:
    is_package = name.endswith(".__init__")
    name = name.removesuffix(".__init__")
    module = modules.setdefault(name, Module())
    if module.is_package and module.source and not is_package:
        return  # A package hides a module of the same name.
    module.is_package |= is_package
    if path.endswith(".py"):
        module.source = path
    elif path.endswith(".pyi"):
        module.stub = path
    else:
        module.compiled = path
    while (name := name.rpartition(".")[0]) and name not in modules:
        modules[name] = Module(is_package=True)
