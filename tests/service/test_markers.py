import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._github.client import Thread
from semver_bot._github.payloads import Comment
from semver_bot._model import Waiver
from semver_bot._service.work.markers import Markers

THEN, LATER = "2026-01-01T00:00:00Z", "2026-01-02T00:00:00Z"
COMMAND = Comment(7, THEN, THEN, "/semver waive mux.f unused")
WAIVER = Waiver("mux.f", "writer", "unused", ("1c28c2649bb8f4bd",))
OF_FORMAT_1 = (
    '<!-- semver-bot {"answers":7,"seal":"6a9357982c7589ad","waivers":'
    '[{"symbol":"mux.f","by":"writer","reason":"unused","fingerprints":["1c28c2649bb8f4bd"]}]} -->'
)
MARKERS = Markers("secret")


def waivers(reply_text, reply_updated=THEN, command=COMMAND, markers=MARKERS):
    reply = Comment(8, THEN, reply_updated, reply_text)
    return markers.waivers_in(Thread([command, reply], [reply]))


def removal_of_a(before, whole):
    facts = {"surface": "python", "sort": "function", "event": "changed", "impact": "breaking", "bump": "major"}
    place = {"symbol": "mux.f", "path": "mux.py", "line": 1, "message": ""}
    shown = {"before": before, "after": "f()", "whole": (whole, "f()")}
    return Finding(kind="parameter-removed", parts=("a",), **facts, **place, **shown)


@given(st.text())
def test_a_marker_carries_any_reason_on_one_hidden_line(reason):
    waiver = replace(WAIVER, reason=f"--> @x {reason}")
    reply = MARKERS.reply_to(COMMAND, "Waived -->", [waiver])
    assert reply.split("\n")[0].count("--") == 2
    assert waivers(reply, LATER) == (waiver,)


def test_a_waiver_of_format_1_still_covers_its_break_and_outlasts_hiding_the_command():
    [found] = waivers(OF_FORMAT_1, command=replace(COMMAND, updated_at=LATER))
    assert removal_of_a("f(a)", whole="f(a: 'left out of the report')").is_among(found.fingerprints)


def test_breaks_that_are_shown_alike_do_not_share_a_waiver():
    waived, other = removal_of_a("f(…)", whole="f(a: int)"), removal_of_a("f(…)", whole="f(a: str)")
    assert waived.is_among([waived.fingerprint])
    assert not other.is_among([waived.fingerprint])


@pytest.mark.parametrize(("old", "new"), [("unused", "approved"), ("Waived", "Refused"), ("signature", "x")])
def test_an_edit_of_the_reply_voids_it(old, new):
    assert waivers(MARKERS.reply_to(COMMAND, "Waived", [WAIVER]).replace(old, new), LATER) == ()


def test_so_does_an_edit_in_the_second_in_which_it_was_written():
    assert waivers(MARKERS.reply_to(COMMAND, "Waived", [WAIVER]).replace("unused", "approved"), THEN) == ()


def test_an_untouched_reply_outlasts_a_new_secret():
    reply = Markers("earlier").reply_to(COMMAND, "Waived", [WAIVER])
    assert (waivers(reply), waivers(reply, LATER)) == ((WAIVER,), ())
