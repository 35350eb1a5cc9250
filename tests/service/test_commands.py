import pytest
from hypothesis import given
from hypothesis import strategies as st

from semver_bot._service.commands import Command, commands_in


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
