import pytest

from semver_bot._cache import Cache
from semver_bot._languages.registry import declared_version
from tests.surfaces.support import tree_of

DYNAMIC = "[tool.setuptools.dynamic]\nversion = "


@pytest.mark.parametrize(
    "files",
    [
        {"pyproject.toml": '[project]\nversion = "1.5.0"', "lib/__init__.py": '__version__ = "0.1"'},
        {"pyproject.toml": '[tool.poetry]\nversion = "1.5.0"'},
        {"pyproject.toml": '[tool.hatch.version]\npath = "./about.py"', "about.py": "VERSION: str = '1.5.0'"},
        {"pyproject.toml": '[tool.pdm.version]\npath = "about.py"', "about.py": "version = __version__ = '1.5.0'"},
        {"pyproject.toml": DYNAMIC + '{file = ["VERSION"]}', "VERSION": "1.5.0\n"},
        {"pyproject.toml": DYNAMIC + '{attr = "lib.RELEASE"}', "lib/__init__.py": "RELEASE = (1, 5, 0)"},
        {"setup.cfg": "[metadata]\nversion = 1.5.0  # Keep in step with the docs."},
        {"setup.cfg": "[metadata]\nversion = file: VERSION", "VERSION": "1.5.0"},
        {"setup.cfg": "[metadata]\nversion = attr: lib.V", "src/lib/__init__.py": "V = '1.5.0'"},
        {"setup.py": "RELEASE = '1.5.0'\nsetup(version=RELEASE)"},
        {"package.json": '{"version": "1.5.0"}'},
        {"lib/__init__.py": "from ._version import __version__", "lib/_version.py": '__version__ = "1.5.0"'},
    ],
)
def test_wherever_the_version_is_kept(files):
    assert declared_version(tree_of(files), Cache()) == "1.5.0"


def test_a_development_version_keeps_its_suffix():
    assert declared_version(tree_of({"pyproject.toml": '[project]\nversion = "2.0.0.dev0"'}), Cache()) == "2.0.0.dev0"


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"pyproject.toml": "[project"},
        {"pyproject.toml": '[project]\nversion = "unknown"'},
        {"pyproject.toml": DYNAMIC + '{file = "missing"}'},
        {"package.json": '{"private": true, "version": "1.5.0"}'},
        {"lib/__init__.py": "try:\n    __version__ = metadata.version('lib')\nexcept Error:\n    __version__ = '0.0'"},
    ],
)
def test_no_version_is_declared(files):
    assert declared_version(tree_of(files), Cache()) is None
