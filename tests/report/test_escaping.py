"""A stranger's text stays text."""

import re

from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from semver_bot._findings import Finding
from semver_bot._judgement import Breach, Judgement, WayOut
from semver_bot._model import BlindSpot, Waiver
from semver_bot._report.annotations import workflow_commands
from semver_bot._report.markdown import summary
from semver_bot._report.terminal import verdict_text

PIECES = ["`", "``", "```", "\n", "\r", " ", "\\", "@all", "<img>", "[a](b)", "![", "#1", "http://x", "</details>", "|"]
PIECES += ["::error::", "##[error]", "\x1b[2J", "\u202e", "&#64;all", "x", "%0A", "<!--"]
texts = st.lists(st.sampled_from(PIECES), min_size=1, max_size=12).map("".join)


def verdict_of(text, times=1):
    texts = dict.fromkeys(("symbol", "path", "message", "before", "example"), text)
    facts = {"surface": "python", "sort": "value", "kind": "removed", "event": "left", "impact": "breaking"}
    finding = Finding(**facts, **texts, line=1, after=None, whole=(text, None), bump="major")
    breach = Breach(
        rule="changelog-changed",
        symbols=(text,),
        message=text,
        fix=text,
        paste=text * times,
        way_out=WayOut(text, text),
    )
    return Judgement(
        conclusion="failure",
        line="minor",
        release=text,
        bump="major",
        next_version="2.0.0",
        findings=(finding,) * times,
        breaches=(breach,) * times,
        blind_spots=(BlindSpot("entry-unread", text, text),) * times,
        waivers=(Waiver(text, text, text, ()),),
        policy_files=(text,),
    )


@given(texts)
def test_markdown_mentions_no_one_and_renders_nothing(text):
    outside_code = re.sub(r"(?s)<code.*?</code>", "", MarkdownIt().render(summary(verdict_of(text))))
    assert not re.search(r"@all|<img|<a |#1|://|details>|<!--", outside_code)


@given(texts)
def test_a_terminal_or_a_runner_takes_no_order(text):
    assert not re.search(r"(?m)[\x1b\r\u202e]|^\s*::|##\[", verdict_text(verdict := verdict_of(text)))
    assert len(re.findall(r"[\r\n]", workflow_commands(verdict))) == 4


def test_a_summary_fits_however_much_there_is_to_say():
    text = summary(verdict_of("<größe>\n" * 300, times=500))
    assert len(text.encode()) <= 60_000
    assert "more, which `semver-bot check` lists" in text
