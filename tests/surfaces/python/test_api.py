"""What the surface tells the policy beside the changes themselves."""

import pytest

from tests.surfaces.python.support import changes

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
