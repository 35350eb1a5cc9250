import pytest
from hypothesis import given
from hypothesis import strategies as st

from semver_bot._github.shapes import Comment
from semver_bot._model import Change, Waiver
from semver_bot._service.commands import Command, commands_in
from semver_bot._service.work.markers import marker_for, waivers_in


@pytest.mark.parametrize(
    ("body", "commands"),
    [
        ("/semver", [Command("help")]),
        ("Thanks!\r\n/SemVer Explain  mux.connect \r\nBye", [Command("explain", "mux.connect")]),
        ("> quoted\n\n/semver recheck.", [Command("recheck")]),
        ("- a list\n/semver help\n/semver help", [Command("help")]),
        ("/semver waive `a b` see `c`", [Command("waive", "`a b` see `c`")]),
        ("/semverhelp", []),
        ("Try /semver help", []),
        ("> a quote that\n/semver help", []),
        ("```\n/semver help\n```", []),
        ("~~~~\n~~~\n/semver help", []),
        ("So:\n\n    /semver help", []),
        ("`a span\n/semver help\n`", []),
        ("Hidden <!--\n/semver help\n-->", []),
        ("<pre>\n\n/semver help\n</pre>", []),
    ],
)
def test_a_command_starts_a_line_outside_quotes_and_code(body, commands):
    assert commands_in(body) == commands


@given(
    st.lists(st.sampled_from(["/semver", " ", "help", "\n", "\r", "`", "```", ">", "<!--", "-->", "\t", "\0", "- "]))
)
def test_nothing_inside_a_fence_is_a_command(pieces):
    body = "".join(pieces)
    assert len(commands_in(body)) <= body.count("/semver")
    assert commands_in(f"~~~\n{body}\n~~~") == []


@given(st.text())
def test_a_marker_carries_any_reason_on_one_hidden_line(reason):
    command, waiver = Comment(1, "t", "t", "/semver waive"), Waiver("a", "writer", f"--> @x {reason}", ("f",))
    marker = marker_for(command, [waiver])
    assert marker.count("--") == 2
    assert waivers_in([command, Comment(2, "t", "t", f"{marker}\n\nWaived -->")], lambda c: c.id == 2) == (waiver,)


def test_a_waiver_of_format_1_still_covers_its_break():
    command = Comment(7, "2026-01-01T00:00:00Z", "2026-01-01T00:00:00Z", "/semver waive mux.f unused")
    waiver = '{"symbol":"mux.f","by":"writer","reason":"unused","fingerprints":["1c28c2649bb8f4bd"]}'
    reply = Comment(8, "t", "t", f'<!-- semver-bot {{"answers":7,"seal":"6a9357982c7589ad","waivers":[{waiver}]}} -->')
    place = {"surface": "python", "impact": "breaking", "path": "mux.py", "line": 1, "message": ""}
    change = Change(symbol="mux.f", kind="parameter-removed", parts=("a",), before="f(a)", after="f()", **place)
    [found] = waivers_in([command, reply], lambda comment: comment is reply)
    assert found.fingerprints == (change.fingerprint,)
