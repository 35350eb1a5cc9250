"""The reading of each build backend, held against the wheel that the backend really builds."""

import subprocess
import sys
import zipfile
from textwrap import dedent

import pytest

from semver_bot._languages.python.wheels.contents import obstacle_in, wheel_contents
from tests.surfaces.support import tree_of

# As `python -m build` does it: the source archive first, and the wheel from that.
BUILD = """
import importlib, os, shutil, sys
backend, output = importlib.import_module(sys.argv[1]), sys.argv[2]
archive = backend.build_sdist(output)
shutil.unpack_archive(f"{output}/{archive}", output)
os.chdir(f"{output}/{archive.removesuffix('.tar.gz')}")
backend.build_wheel(output)
"""
SETUPTOOLS, HATCH, POETRY, FLIT = (
    "setuptools.build_meta",
    "hatchling.build",
    "poetry.core.masonry.api",
    "flit_core.buildapi",
)
PACKAGE = ("__init__.py", "py.typed", "core.pyi", "_impl/__init__.py", "_impl/fast.py", "loose/part.py")
FLAT = {f"lib/{path}": "" for path in PACKAGE} | {"tests/__init__.py": "", "tests/test_lib.py": ""}
IN_SRC = {f"src/lib/{path}": "" for path in PACKAGE} | {"src/single.py": ""}
ONE_MODULE = {"lib.py": "", "noxfile.py": ""}


def pyproject(backend, settings=""):
    system = f'[build-system]\nrequires = []\nbuild-backend = "{backend}"\n'
    project = '[project]\nname = "lib"\nversion = "1.0"\ndescription = "A library."\n'
    return {"pyproject.toml": system + project + dedent(settings)}


def setuptools(settings=""):
    return pyproject(SETUPTOOLS, f"[tool.setuptools]\n{settings}")


def setup_py(arguments):
    return {"setup.py": f"from setuptools import *\nsetup(name='lib', version='1.0', {arguments})"}


def setup_cfg(options):
    return setup_py("") | {"setup.cfg": f"[options]\n{options}"}


def hatch(settings=""):
    return pyproject(HATCH, f"[tool.hatch.build.targets.wheel]\n{settings}")


def poetry(settings=""):
    return pyproject(POETRY, f"[tool.poetry]\n{settings}")


def built(backend, files, folder):
    for path, text in files.items():
        file = folder / "project" / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
    output = folder / "output"
    output.mkdir()
    subprocess.run([sys.executable, "-c", BUILD, backend, output], cwd=folder / "project", check=True)
    with zipfile.ZipFile(next(output.glob("*.whl"))) as wheel:
        return sorted(path for path in wheel.namelist() if ".dist-info/" not in path and not path.endswith("/"))


PROJECTS = {
    SETUPTOOLS: {
        "discovered": FLAT | setuptools(),
        "discovered in src": IN_SRC | setuptools(),
        "one module": ONE_MODULE | setuptools(),
        "listed": FLAT | setuptools('packages = ["lib"]'),
        "renamed": FLAT | setuptools('package-dir = {other = "lib"}'),
        "found": FLAT | setuptools('packages.find = {include = ["lib*"], exclude = ["*._impl"]}'),
        "data withheld": FLAT | setuptools('exclude-package-data = {lib = ["py.typed"]}'),
        "grafted": FLAT | setuptools('packages = ["lib"]') | {"MANIFEST.in": "graft lib\nprune lib/loose\nnonsense"},
        "pruned": FLAT | setuptools() | {"MANIFEST.in": "global-exclude *.pyi\nrecursive-exclude lib fast.py"},
        "setup.py": IN_SRC | setup_py("packages=find_packages('src'), package_dir={'': 'src'}, py_modules=['single']"),
        "setup.py with data": FLAT | setup_py("packages=['lib'], package_data={'lib': ['loose/*.py']}"),
        "setup.cfg": FLAT | setup_cfg("packages = find_namespace:\n[options.packages.find]\nexclude = tests"),
        "setup.cfg with data": FLAT
        | setup_cfg("packages = lib\ninclude_package_data = True\n[options.package_data]\nlib = _impl/fast.py")
        | {"MANIFEST.in": "include lib/loose/part.py"},
    },
    HATCH: {
        "by name": FLAT | hatch(),
        "by name in src": IN_SRC | hatch(),
        "one module": ONE_MODULE | hatch(),
        "namespace": {"company/lib/__init__.py": ""} | hatch(),
        "ignored by git": FLAT | hatch() | {".gitignore": "_*/\n*.pyi"},
        "ignored, but an artifact": FLAT | hatch('artifacts = ["*.pyi"]') | {".gitignore": "*.pyi"},
        "git not heeded": FLAT | pyproject(HATCH, "[tool.hatch.build]\nignore-vcs = true") | {".gitignore": "*.pyi"},
        "patterns": FLAT | hatch('include = ["/lib"]\nexclude = ["fast.py"]\nonly-packages = true'),
        "sources": IN_SRC | hatch('only-include = ["src"]\nsources = ["src"]'),
        "moved": IN_SRC | hatch('include = ["src/lib"]\nsources = {"src/lib" = "other"}'),
        "forced": IN_SRC | hatch('packages = ["src/lib"]\nforce-include = {"src/single.py" = "lib/single.py"}'),
        "left out of the archive": FLAT | hatch('[tool.hatch.build.targets.sdist]\nexclude = ["loose"]'),
        "hatch.toml": FLAT | pyproject(HATCH) | {"hatch.toml": '[build]\nexclude = ["py.typed"]'},
    },
    POETRY: {
        "by name": FLAT | poetry(),
        "one module": ONE_MODULE | poetry(),
        "listed": IN_SRC | poetry('packages = [{include = "lib", from = "src"}]'),
        "by pattern": FLAT | poetry('packages = [{include = "lib/*.py"}, {include = "tests", format = "sdist"}]'),
        "excluded": FLAT | poetry('exclude = ["lib/_impl", "**/*.pyi"]'),
        "included again": FLAT
        | poetry('exclude = ["lib/_impl/*"]\ninclude = [{path = "lib/_impl/fast.py", format = ["sdist", "wheel"]}]'),
    },
    FLIT: {
        "by name": FLAT | pyproject(FLIT),
        "in src": IN_SRC | pyproject(FLIT),
        "named": IN_SRC | pyproject(FLIT, '[tool.flit.module]\nname = "single"'),
        "excluded": FLAT | pyproject(FLIT, '[tool.flit.sdist]\nexclude = ["lib/loose"]'),
    },
}


@pytest.mark.parametrize(("backend", "name"), [(backend, name) for backend in PROJECTS for name in PROJECTS[backend]])
def test_the_reading_equals_the_built_wheel(backend, name, tmp_path):
    files = PROJECTS[backend][name]
    assert sorted(wheel_contents(tree_of(files)).values()) == built(backend, files, tmp_path)


@pytest.mark.parametrize(
    ("files", "path", "cause"),
    [
        (FLAT | setup_py("packages=discover()"), "setup.py", "`packages`"),
        (FLAT | setup_py("**settings"), "setup.py", "`packages`"),
        (FLAT | setup_py("packages=find_packages(exclude=private())"), "setup.py", "looks for packages"),
        (FLAT | setup_py("pbr=True"), "setup.py", "pbr"),
        (FLAT | setuptools("packages = 3"), "pyproject.toml", "`packages`"),
        (FLAT | hatch('exclude = "tests"'), "pyproject.toml", "`exclude`"),
        (FLAT | poetry('packages = [{from = "src"}]'), "pyproject.toml", "no `include`"),
        *[({"other.py": ""} | pyproject(each), "pyproject.toml", "not there") for each in (HATCH, POETRY, FLIT)],
    ],
)
def test_what_only_a_build_could_tell_is_named(files, path, cause):
    tree = tree_of(files)
    assert wheel_contents(tree) is None
    assert obstacle_in(tree).path == path
    assert cause in obstacle_in(tree).cause
