import re
import tomllib
from urllib.parse import parse_qsl, unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from tests import mux
from tests.standin.hub import BOT, stamp, wait_for
from tests.standin.project import AUTHOR, STRANGER, WRITER, Project, new_comment

WAIVE = "/semver waive mux.connect nobody calls it yet"


@pytest.fixture
def failing(project):
    pull = project.open_pull(mux.BREAK)
    project.verdict(pull, "failure")
    return pull


def test_each_question_gets_its_answer(project, failing):
    for question, answer in {
        "Hello\r\n\r\n/semver help": "/semver waive SYMBOL REASON",
        "/semver explain": "A break must be deliberate",
        "/semver explain `connect`": "Make the parameter optional",
        "/semver explain conect": "does not change `conect`. Did you mean `mux.connect`?",
        "/semver changelog": "### Changed\n\n- `connect`",
        "/semver explian": "Did you mean `/semver explain`?",
        "/semver recheck": "Only the author",
        WAIVE: "takes write access",
    }.items():
        assert answer in project.ask(failing, STRANGER, question)
    assert len(project.runs) == 1


def test_questions_where_there_is_nothing_to_tell(project):
    pull = project.open_pull({"README": "Hello"})
    assert "has all that" in project.ask(pull, STRANGER, "/semver changelog")
    assert project.ask(pull, STRANGER, "/semver explain x").endswith("does not change `x`.")
    project.amend(pull, mux.UNREADABLE)
    assert "Cannot judge" in project.ask(pull, STRANGER, "/semver explain")
    project.edit(pull, state="closed")
    assert "is closed" in project.ask(pull, STRANGER, "/semver explain")


def test_a_command_is_answered_once_however_often_it_comes(bot, project, failing):
    with project.withheld() as events:
        project.comment(failing, WRITER, WAIVE)
        project.delete_comment(project.comment(failing, STRANGER, "/semver help"))
    for event in (events[0], events[1]):
        bot.hub.deliver(*event)
    project.verdict(failing, "success")
    bot.hub.deliver(*events[0])
    project.comment(failing, "chores[bot]", "/semver help")
    project.send("issue_comment", action="created", issue={"number": 1}, comment=new_comment(1, WRITER, "/semver help"))
    assert "was waived" in project.ask(failing, STRANGER, "/semver explain")
    assert len(project.replies(failing)) == 2


@pytest.mark.parametrize("asker", [AUTHOR, WRITER])
def test_recheck_sees_what_no_event_told(project, asker):
    pull = project.open_pull(mux.BREAK | mux.ENTRY, base="next")
    project.verdict(pull, "failure")
    with project.withheld():
        project.label(pull, mux.LABEL)
    project.comment(pull, asker, "/semver recheck")
    project.verdict(pull, "success")


def test_a_waiver_lasts_while_the_break_stays_the_same(project, failing):
    reply = project.ask(failing, WRITER, WAIVE)
    entry = {"symbol": "mux.connect", "release": "v1.4.0", "reason": "nobody calls it yet"}
    assert tomllib.loads(re.search(r"(?s)```toml\n(.*)```", reply)[1]) == {"accepted": [entry]}
    project.amend(failing, {"README": "Tokens."})
    project.verdict(failing, "success", "waived by `writer`: nobody calls it yet")
    project.amend(failing, mux.client("host, timeout=5, *, token, region"))
    project.verdict(failing, "failure")


@pytest.mark.parametrize("undoing", ["deleting it", "editing it", "editing the reply"])
def test_a_waiver_is_undone_by(project, failing, undoing):
    waiver = project.comment(failing, WRITER, WAIVE)
    project.verdict(failing, "success")
    edited = waiver if undoing == "editing it" else project.replies(failing)[0]
    if undoing == "deleting it":
        project.delete_comment(waiver)
    else:
        project.edit_comment(edited, edited["body"] + ".")
    project.verdict(failing, "failure")


def test_a_copy_of_the_apps_marker_waives_nothing(project, failing):
    project.comment(failing, WRITER, WAIVE)
    project.verdict(failing, "success")
    [reply] = project.replies(failing)
    project.comments.append(new_comment(1, STRANGER, reply["body"]))
    project.comments.append(new_comment(1, BOT, "<!-- semver-bot {no} -->"))
    project.delete_comment(reply)
    project.verdict(failing, "failure")


def test_a_waiver_that_cannot_stand_says_why(bot, project, failing):
    for argument, answer in {
        "mux.connect": "give a reason",
        "mux all of it": "does not break `mux`",
        "": "SYMBOL",
    }.items():
        assert answer in project.ask(failing, WRITER, f"/semver waive {argument}")
    with project.withheld() as events:
        project.edit_comment(project.comment(failing, WRITER, WAIVE), f"{WAIVE}, I think")
    bot.hub.deliver(*events[0])
    wait_for(lambda: "has been edited" in project.replies(failing)[-1]["body"])
    assert len(project.runs) == 1


def test_a_late_waiver_does_not_cover_what_was_pushed_after_it(bot, project, failing):
    with project.withheld() as events:
        project.comment(failing, WRITER, WAIVE).update(dict.fromkeys(("created_at", "updated_at"), stamp(-5)))
    project.amend(failing, mux.client("host, *, token, region"))
    project.verdict(failing, "failure")
    bot.hub.deliver(*events[0])
    assert "may have changed after your comment" in wait_for(lambda: project.replies(failing))[0]["body"]


def test_one_comment_waives_a_class_and_a_symbol_with_spaces(bot):
    contract = {mux.POLICY: '[[contract]]\npath = "keys.txt"', "keys.txt": "one key\nother\n"}
    project = Project(bot.hub, mux.RELEASED | contract | {"mux/pool.py": "class Pool:\n    def get(self): ..."})
    pull = project.open_pull({"keys.txt": "other\n", "mux/pool.py": "class Pool: ..."})
    project.comment(pull, WRITER, "/semver waive keys.txt:one key unused\n/semver waive `mux.pool.Pool`: unused too")
    project.verdict(pull, "success", "`keys.txt:one key` was waived by `writer`: unused\n")
    assert len(project.replies(pull)) == 1


def test_replies_are_throttled_but_a_writers_waiver_is_not(bot, project, failing):
    since, answered = len(bot.hub.calls), bot.count('jobs_total{kind="answer"')
    for _ in range(25):
        project.comment(failing, STRANGER, WAIVE)
    project.comment(failing, WRITER, WAIVE)
    project.verdict(failing, "success")
    wait_for(lambda: bot.count('jobs_total{kind="answer"') >= answered + 26)
    assert len(project.replies(failing)) == 11
    assert sum("For a while, only" in reply["body"] for reply in project.replies(failing)) == 1
    assert len(bot.hub.calls_like(f"/api/.*{project.name}", since)) < 60
    assert "Judging again" in project.ask(failing, WRITER, "/semver recheck")


def test_hiding_the_command_and_the_reply_keeps_a_waiver(project, failing):
    waiver = project.comment(failing, WRITER, WAIVE)
    project.verdict(failing, "success")
    for comment in (waiver, *project.replies(failing)):
        comment["performed_via_github_app"] = None
        project.edit_comment(comment, comment["body"])
    project.amend(failing, {"README": "Tokens."})
    project.verdict(failing, "success", "waived by `writer`")


def test_a_comment_that_is_a_second_older_than_its_update_can_waive(bot, project, failing):
    with project.withheld() as events:
        project.comment(failing, WRITER, WAIVE)["updated_at"] = stamp(1)
    bot.hub.deliver(*events[0])
    project.verdict(failing, "success")


def test_a_command_and_its_deletion_are_looked_at_again_while_reads_lag(project, failing):
    with project.lagging():
        waiver = project.comment(failing, WRITER, WAIVE)
    project.verdict(failing, "success")
    with project.lagging():
        project.delete_comment(waiver)
    project.verdict(failing, "failure")


def test_a_recheck_judges_where_no_reply_can_be_posted(bot, project):
    pull = project.open_pull(mux.BREAK | mux.ENTRY, base="next")
    project.verdict(pull, "failure")
    pull["locked"] = True
    with project.withheld():
        project.label(pull, mux.LABEL)
    project.comment(pull, WRITER, "/semver recheck")
    project.verdict(pull, "success")
    assert len(bot.hub.calls_like(f"POST .*{project.name}.*/comments")) == 1


def test_a_waiver_holds_where_no_reply_can_be_posted_until_it_is_edited(project, failing):
    failing["locked"] = True
    waiver = project.comment(failing, WRITER, WAIVE)
    project.verdict(failing, "success")
    project.amend(failing, {"README": "Tokens."})
    project.verdict(failing, "success", "waived by `writer`")
    project.edit_comment(waiver, f"{WAIVE}, I think")
    project.verdict(failing, "failure")
    assert not project.replies(failing)


def test_a_missing_fragment_comes_as_a_link_to_the_new_file(bot):
    towncrier = '[tool.towncrier]\ndirectory = "changes"\n'
    files = {"pyproject.toml": mux.RELEASED["pyproject.toml"] + towncrier, "changes/.gitkeep": ""}
    project = Project(bot.hub, mux.RELEASED | files)
    pull = project.open_pull(mux.BREAK, fork=True, source="fix/(x)#1")
    for text in (project.verdict(pull, "failure")["summary"], project.ask(pull, STRANGER, "/semver changelog")):
        link = urlsplit(re.search(r"filled in\.\]\((\S+?)\)", text)[1])
        query = dict(parse_qsl(link.query))
        assert unquote(link.path) == "/author/fork/new/fix/(x)#1"
        assert query["filename"].startswith("changes/1.")
    project.amend(pull, {query["filename"]: query["value"]})
    assert "changelog-changed" not in project.verdict(pull, "failure")["summary"]


def test_a_strangers_text_mentions_no_one_and_renders_nothing(project):
    text = "@everyone ` @everyone <img src=x> `` | --> ``` @everyone [a](http://x.test) <img src=x>"
    pull = project.open_pull(mux.client(f"host, timeout={text!r}"))
    shown = [project.verdict(pull, "failure")["summary"]]
    commands = ("explain", "explain connect", f"explain {text}", "changelog", "@everyone", f"waive mux.connect {text}")
    shown += (project.ask(pull, WRITER, f"/semver {command}") for command in commands)
    shown.append(project.verdict(pull, "success")["summary"])
    for markdown in shown:
        html = re.sub(r"(?s)<code.*?</code>", "", MarkdownIt().render(markdown))
        assert not re.search("@everyone|<img|<a ", html), markdown
