import pytest

from tests import mux
from tests.standin.hub import next_id, wait_for
from tests.standin.project import STRANGER, Project

ADVISE = {mux.POLICY: 'mode = "advise"'}


@pytest.fixture
def organisation(bot):
    """Makes an owner's `.github` repository and a library beside it."""

    def make(policy, library=mux.RELEASED, **traits):
        owner, installation = f"owner-{next_id()}", next_id()
        home = Project(bot.hub, policy, installation, f"{owner}/.github", **traits)
        return home, Project(bot.hub, library, installation, f"{owner}/mux")

    return make


@pytest.mark.parametrize(
    ("traits", "conclusion"),
    [
        ({}, "neutral"),
        ({"is_private": True}, "neutral"),
        ({"is_installed": False}, "neutral"),
        ({"is_private": True, "is_installed": False}, "failure"),
    ],
)
def test_it_applies_where_the_app_can_read_it(organisation, traits, conclusion):
    home, project = organisation(ADVISE, **traits)
    summary = project.verdict(project.open_pull(mux.BREAK), conclusion)["summary"]
    assert (f"judged by `{home.name}/.github/semver.toml`" in summary) == (conclusion == "neutral")


def test_a_repositorys_keys_replace_the_owners_one_by_one(organisation):
    owners = {mux.POLICY: 'label = "theirs"\n[changelog]\nenabled = false\nadded = true'}
    _, project = organisation(owners, mux.RELEASED | {mux.POLICY: 'label = "ours"\n[changelog]\nadded = false'})
    project.verdict(project.open_pull(mux.BREAK, base="next", labels=["ours"]), "success", "and `.github/semver.toml`")


def test_a_change_to_it_judges_again_and_an_invalid_one_is_named(organisation):
    home, project = organisation({"README": "Hello"})
    pull = project.open_pull(mux.BREAK)
    project.verdict(pull, "failure")
    home.push("main", ADVISE)
    project.verdict(pull, "neutral")
    home.push("main", {mux.POLICY: 'mdoe = "advise"'})
    output = project.verdict(pull, "failure", "unknown key `mdoe`")
    assert output["title"] == "Cannot judge"
    assert f"{home.name}/.github/semver.toml" in output["summary"]


def test_a_private_one_is_never_quoted_in_public(organisation):
    accepted = '[[accepted]]\nsymbol = "mux.connect"\nrelease = "1.4.0"\nreason = "confidential"'
    home, project = organisation({mux.POLICY: accepted}, is_private=True)
    pull = project.open_pull(mux.BREAK)
    project.verdict(pull, "success")
    home.push("main", {mux.POLICY: "confidential = true"})
    project.verdict(pull, "failure", "It is private")
    assert "confidential" not in str(project.runs) + project.ask(pull, STRANGER, "/semver explain")


def test_one_that_tightens_during_judging_never_shows_a_pass(bot, organisation):
    home, project = organisation(ADVISE)
    stalled = bot.hub.stall(f"GET .*{project.name}.*check-runs")
    pull = project.open_pull(mux.BREAK)
    wait_for(lambda: stalled.met)
    with home.withheld():
        home.push("main", {mux.POLICY: 'mode = "enforce"'})
    stalled.lift()
    project.verdict(pull, "failure")
    assert len(project.runs) == 1


def test_one_that_github_refuses_is_no_pass(bot, organisation):
    home, project = organisation(ADVISE)
    bot.hub.fail(f"{home.name}/contents", times=100, status=403)
    project.verdict(project.open_pull(mux.ADDITION), "failure", "cannot be read")
