"""Which files are modules, and under what names."""

import pytest

from semver_bot._languages.python.layout import modules_of
from tests.surfaces.support import tree_of


def modules(paths, files=None):
    return " ".join(sorted(modules_of(tree_of(dict.fromkeys(paths.split(), "") | (files or {})))))


@pytest.mark.parametrize(
    ("paths", "expected"),
    [
        ("README.md", ""),
        ("a/__init__.py a/b.py loose.py", "a a.b"),
        ("a/__init__.pyi a/_c.abi3.so a/d.pyx a/not-a-name.py", "a a._c a.d"),
        ("a.py setup.py noxfile.py conftest.py test_a.py", "a"),
        ("space/a/__init__.py", "space space.a"),
        ("src/a.py src/b/c.py other/__init__.py", "a b b.c"),
        ("a/__init__.py docs/__init__.py tools/__init__.py benchmarks/__init__.py examples/a.py", "a"),
        ("a/__init__.py a/tests/helper.py a/test_b.py a/b_test.py a/conftest.py", "a"),
        ("a/__init__.py a/tools.py a/test/client.py a/test_utils.py", "a a.test a.test.client a.test_utils a.tools"),
        ("a/__init__.py a/test/helper.py a/test/test_a.py a/utils.py a/test_utils.py", "a a.utils"),
        ("go.mod generate.py", ""),
        ("package.json src/generate.py", ""),
        ("Cargo.toml pyproject.toml src/a.py", "a"),
        ("a/__init__.py b.py a-1.dist-info/WHEEL", "a b"),
    ],
)
def test_with_no_configuration(paths, expected):
    assert modules(paths) == expected


def test_a_package_hides_a_module_of_its_name():
    for paths in (["a/b/__init__.py", "a/b.py"], ["a/b.py", "a/b/__init__.py"]):
        assert modules_of(tree_of(dict.fromkeys(paths, "")))["a.b"].source == "a/b/__init__.py"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pyproject.toml", "tool.setuptools = {package-dir = {'' = 'py'}, packages = ['a']}"),
        ("pyproject.toml", "tool.setuptools.package-dir = {a = './py/a/'}"),
        ("pyproject.toml", "tool.setuptools.packages.find = {where = ['py'], exclude = ['b*']}"),
        ("pyproject.toml", "tool.hatch.build.targets.wheel.packages = ['py/a']"),
        ("pyproject.toml", "tool.poetry.packages = [{include = 'a', from = 'py'}, {include = 'c', format = 'sdist'}]"),
        ("pyproject.toml", "tool.uv.build-backend = {module-root = 'py', module-name = 'a'}"),
        ("setup.cfg", "[options]\npackages = find:\n[options.packages.find]\nwhere = py\ninclude = a, a.*"),
        ("setup.cfg", "[options]\npackage_dir =\n  =py\npackages = a"),
        ("setup.py", "setup(version=read(), packages=find_packages('py', exclude=['b']))"),
        ("setup.py", "names = ['a']\nsetuptools.setup(packages=names, package_dir={'': 'py'})"),
    ],
)
def test_the_build_configuration_decides(name, text):
    assert modules("py/a/__init__.py py/b/__init__.py c/__init__.py", {name: text}) == "a"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("tool.maturin.python-source = 'py'", "a"),
        ("tool.uv.build-backend.module-root = 'py'", "a"),
        ("tool.flit.module.name = 'tools'", "tools"),
        ("tool.setuptools.py-modules = ['d']", "d"),
        ("tool.setuptools.packages = ['missing']", "c"),
        ("tool = {setuptools = 1, poetry = {packages = [1]}, hatch = []}", "c"),
    ],
)
def test_other_configurations(text, expected):
    assert modules("py/a/__init__.py c/__init__.py tools/__init__.py d.py", {"pyproject.toml": text}) == expected
