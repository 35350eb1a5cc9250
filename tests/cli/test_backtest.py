"""`backtest`."""

import json

from tests import mux


def report(run, *options):
    return json.loads(run("backtest", "--format=json", *options).out)


def test_each_merge_is_judged_with_the_tags_of_its_day(repo, run):
    repo.commit(mux.RELEASED, "v1.4.0")
    repo.commit(mux.ADDITION, message="Add ping")
    repo.commit(mux.client(), message="Take ping back")
    repo.commit(mux.ADDITION, "v1.5.0", message="Add ping again")
    blocked = repo.commit(mux.client(), message="Remove ping")
    result = report(run)
    assert [(each["conclusion"], each["release"]) for each in result["commits"]] == [
        ("failure", "v1.5.0"),
        *[("success", "v1.4.0")] * 3,
    ]
    assert {"rule": "removal-needs-deprecation", "commits": [blocked]} in result["causes"]
    assert report(run, "--last=1")["replayed"] == 1


def test_a_deprecations_age_is_counted_to_the_day_of_the_merge(repo, run):
    policy = {mux.POLICY: 'versioning = "deprecate-first"\n[deprecation]\ndays = 90'}
    repo.commit(mux.RELEASED | mux.OLD_DEPRECATED | policy, "v1.4.0", date="2020-01-01")
    repo.commit(mux.client() | mux.changelog(removed="`old`"), date="2020-01-11")
    assert "deprecated for 10 days, not 90" in run("backtest").out


def test_the_text_groups_by_cause_and_sets_the_label_apart(repo, run):
    repo.commit(mux.RELEASED, "v1.4.0")
    repo.switch("next")
    repo.commit(mux.BREAK | mux.ENTRY)
    repo.git("checkout", "main")
    repo.git("merge", "--no-ff", "next", "--message=Merge pull request #7 from acme/next\n\nAsk for a token")
    repo.commit({"README.md": ""}, message="Fix CVE-2031-10001")
    repo.commit({"README.md": "1"}, message="Fix CVE-2031-10002")
    repo.commit(mux.UNREADABLE)
    result = run("backtest")
    assert result.status == 0
    assert "2 would have been blocked; 1 needed only the label; 1 could not be judged" in result.out
    assert all(words in result.out for words in ("changelog-security: 2 merges", "Ask for a token", 'due = "release"'))


def test_another_policy_can_be_tried(repo, run, tmp_path):
    repo.commit(mux.RELEASED, "v1.4.0")
    repo.commit(mux.BREAK | mux.ENTRY)
    trial = tmp_path / "trial.toml"
    trial.write_text('versioning = "deprecate-first"')
    assert (report(run)["blocked"], report(run, f"--policy={trial}")["blocked"]) == (1, 0)
    trial.write_text("versoning = 1")
    assert run("backtest", f"--policy={trial}").status == 2
