"""What the surface tells the policy beside the changes themselves."""

import pytest

from tests.surfaces.python.support import api, changes
from tests.surfaces.support import api_of

PROTOCOL = "class P(Protocol):\n def m(self, a: int) -> int | str: ..."


@pytest.mark.parametrize(
    ("old", "new", "only_annotations", "only_implementers"),
    [
        ("def f(a: str | bytes): ...", "def f(a: str): ...", True, False),
        ("def f() -> str: ...", "def f() -> int: ...", True, False),
        ("def f(a): ...", "def f(a, b): ...", False, False),
        ("@contextmanager\ndef f(): yield", "def f(): yield", False, False),
        ("class C: ...", "@final\nclass C: ...", True, True),
        ("class C: ...", "class C:\n def __init__(self, a): ...", False, True),
        (PROTOCOL, PROTOCOL + "\n def n(self): ...", False, True),
        (PROTOCOL, PROTOCOL.replace(" | str", ""), True, True),
        (PROTOCOL, PROTOCOL.replace("a: int", "a: int, b=0"), False, True),
        (PROTOCOL, PROTOCOL.replace("a: int", "a: int, b"), False, False),
    ],
)
def test_a_break_says_whom_it_hurts(old, new, only_annotations, only_implementers):
    [change] = changes(old, new)
    assert (change.only_annotations, change.only_implementers) == (only_annotations, only_implementers)


def test_two_breaks_that_look_alike_have_their_own_fingerprints():
    [one], [other] = (changes("def f(a=''): ...", f"def f(a='{'x' * 90}{end}'): ...") for end in "ab")
    assert one.after == other.after
    assert one.fingerprint != other.fingerprint


@pytest.mark.parametrize(("path", "has_api"), [("lib/a.py", True), ("_lib/a.py", False), ("tests/test_a.py", False)])
def test_whether_there_is_an_api(path, has_api):
    assert api_of("python", {path: "not even Python"}).coverage([]).has_api is has_api


def test_a_compiled_module_is_a_blind_spot_until_it_has_a_stub():
    [spot] = api({"fast.pyx": ""}).coverage(["lib/fast.pyx"]).blind_spots
    assert (spot.id, spot.message.split()[0]) == ("entry-unread", "lib/fast.pyx")
    assert not api({"fast.pyx": "", "fast.pyi": ""}).coverage(["lib/fast.pyx"]).blind_spots
