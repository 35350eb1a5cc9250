import json

import pytest

from semver_bot._surfaces.registry import kinds_of
from tests.surfaces.support import api_of, compare


def python(requirement):
    return {"pyproject.toml": f'[project]\nname = "lib"\nrequires-python = "{requirement}"'}


def node(requirement, **fields):
    return {"package.json": json.dumps({"engines": {"node": requirement}, **fields})}


def go(directives):
    return {"go.mod": f"module example.com/lib\n\n{directives}\n"}


@pytest.mark.parametrize("kind", kinds_of("runtime"), ids=lambda kind: kind.id)
def test_each_kind_has_a_true_example(kind):
    changes = compare("runtime", {"pyproject.toml": kind.before}, {"pyproject.toml": kind.after})
    assert [change.kind for change in changes] == [kind.id]


@pytest.mark.parametrize(
    ("older", "newer", "oldest"),
    [
        (python(">=3.9"), python(">= 3.10, <4"), "Python 3.10"),
        (python("~=3.9"), python(">=3.9.2,!=3.11.*"), "Python 3.9.2"),
        (node("^18.17 || >=20"), node(">=20"), "Node.js 20"),
        (node("16 - 22"), node("18.x"), "Node.js 18"),
        (go("go 1.22"), go("go 1.23rc1"), "Go 1.23"),
    ],
)
def test_raising_the_oldest_runtime_is_a_change_and_lowering_it_is_none(older, newer, oldest):
    assert [change.message for change in compare("runtime", older, newer)] == [f"{oldest} or later is now required."]
    assert compare("runtime", newer, older) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (python(">=3.9,<4"), python(">=3.9.0")),
        (python(">=3.9"), python(">=3.9,!=3.12.*,<3.14")),
        (python(">=3.9"), {"setup.cfg": "[options]\npython_requires = >=3.9"}),
        ({}, python(">=3.9")),
        (node(">=18", private=True), node(">=20", private=True)),
        (go("go 1.22"), go("go 1.22.0\ntoolchain go1.24.1")),
    ],
)
def test_what_raises_nothing(old, new):
    assert compare("runtime", old, new) == []


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("pyproject.toml", '[tool.poetry.dependencies]\npython = ">=3.9"'),
        ("setup.cfg", "[options]\npython-requires = >=3.9  # Typing needs it."),
        ("setup.py", "OLDEST = '>=3.8'\nOLDEST = PYTHON = '>=3.9'\nsetuptools.setup(python_requires=OLDEST, **more)"),
        ("lib-1.0.dist-info/METADATA", "Name: lib\nRequires-Python: >=3.9"),
    ],
)
def test_where_the_requirement_stands(path, text):
    [symbol] = api_of("runtime", {path: text}).symbols()
    assert (symbol.name, symbol.signature, symbol.path, symbol.line) == ("requires-python", ">=3.9", path, 2)


def test_a_setup_script_that_cannot_be_read_states_nothing():
    api = api_of("runtime", {"setup.py": "setup(python_requires='>=3.9'", "go.mod": "module example.com/lib"})
    assert (list(api.symbols()), api.uses("setup.py")) == ([], ())


def test_a_range_that_admitted_everything_is_raised_by_a_lower_bound():
    assert [finding.kind for finding in compare("runtime", node("*"), node(">=20"))] == ["runtime-raised"]
