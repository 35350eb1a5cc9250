"""A caller prints the same after `--write`, with the new version, as it did before with the old."""

import tempfile
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.migrate.support import Upgrade, library

NAMES = ("a", "b", "c")
PRELUDE = """\
state = 0
def tick():
    global state
    state += 1
    print("tick", state)
    return state
"""
IMPORTS = {
    "import lib": "lib.f",
    "import lib as other": "other.f",
    "from lib import f": "f",
    "from lib import f as mine": "mine",
    "from lib import *": "f",
    "from lib import (\n    Box,\n    f,  # the old one\n)": "f",
}
VALUES = st.sampled_from(["1", "'text'", "state", "tick()", "state + 1", "[tick(), state]", "1 if state else 2", "g"])


def _signature(parameters):
    return ", ".join(name if default is None else f"{name}={default}" for name, default in parameters)


@st.composite
def libraries(draw):
    """The old parameters, and both versions. In the new one `f` forwards, is gone, or takes its arguments otherwise."""
    names = NAMES[: draw(st.integers(1, 3))]
    required = draw(st.integers(0, len(names)))
    parameters = [(name, None if position < required else position * 10) for position, name in enumerate(names)]
    result, order = f"return ({', '.join(names)},)", draw(st.permutations(names))
    old = f"def f({_signature(parameters)}): {result}\n"
    by_position = draw(st.integers(0, len(names)))
    handed_on = ", ".join([*order[:by_position], *(f"{name}={name}" for name in order[by_position:])])
    successor = f"def g({', '.join(order)}, extra=0): {result}\n"
    forwarding = (
        f"def f({_signature(parameters)}): WARN; return g({handed_on}{draw(st.sampled_from(['', ', extra=1']))})\n"
    )
    reshaped = [
        (name, None if default is None else draw(st.sampled_from([default, 7]))) for name, default in parameters
    ]
    by_name_only = f"def f(*, {_signature(draw(st.permutations(reshaped)))}): {result}\n"
    versions = [(old, successor + forwarding), (successor + forwarding, successor), (old, by_name_only)]
    return parameters, *(library("class Box: ...\n" + each) for each in draw(st.sampled_from(versions)))


@st.composite
def calls(draw, callee, parameters, depth=0):
    given = [name for name, default in parameters if default is None or draw(st.booleans())]
    unbroken = next((count for count, (name, _) in enumerate(parameters) if name not in given), len(parameters))
    by_position = draw(st.integers(0, unbroken))
    values = st.one_of(VALUES, calls(callee, parameters, depth + 1)) if depth < 1 else VALUES
    arguments = [draw(values) for _ in given[:by_position]]
    arguments += (f"{name}={draw(values)}" for name in draw(st.permutations(given[by_position:])))
    if draw(st.booleans()):
        return f"{callee}({', '.join(arguments)})"
    return f"{callee}(\n" + "".join(f"    {argument},  # note\n" for argument in arguments) + ")"


@st.composite
def upgrades(draw):
    parameters, old, new = draw(libraries())
    statement, callee = draw(st.sampled_from(sorted(IMPORTS.items())))
    lines = [f"print({draw(calls(callee, parameters))})" for _ in range(draw(st.integers(1, 4)))]
    caller = "\n".join((statement, "g = 'mine'", PRELUDE, *lines, ""))
    return old, new, caller.replace("\n", draw(st.sampled_from(["\n", "\r\n"]))).encode()


@settings(max_examples=60)
@given(upgrades())
def test_a_caller_prints_the_same_after_it_is_rewritten(generated):
    old, new, caller = generated
    with tempfile.TemporaryDirectory() as folder:
        upgrade = Upgrade(Path(folder)).lay_out(old, new, {"app.py": caller})
        before = upgrade.output("old")
        assert all(hit["automatic"] for hit in upgrade.report()["hits"])
        rewritten = upgrade.written("app.py")
        assert upgrade.output("new") == before
        assert rewritten.count(b"#") == caller.count(b"#")
        assert rewritten.count(b"\r\n") == (rewritten.count(b"\n") if b"\r" in caller else 0)
