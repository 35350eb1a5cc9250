"""Promises other than strict SemVer, and the ways out that lead to them."""

import pytest

from tests import mux
from tests.repository import rules

DEPRECATED = mux.OLD_DEPRECATED
REMOVED = mux.client() | mux.changelog(removed="`old` is gone.")
STORE = "from typing import Protocol\n\n\nclass Store(Protocol):\n    def get(self): ...\n"
GROWN_STORE = {"mux/store.py": f"{STORE}    def put(self): ...\n"}
TYPED, NARROWED = mux.client("host: int | str, timeout=5"), mux.client("host: str, timeout=5")
REFERENCE = {"docs/api.rst": ".. autofunction:: mux.connect\n"}
HELPER = mux.client(more="\n\ndef helper():\n    pass\n")


def test_deprecate_first_takes_a_removal_that_has_run_its_time(released):
    verdict = released('versioning = "deprecate-first"', DEPRECATED).check(REMOVED)
    assert (verdict.conclusion, verdict.bump, verdict.next_version) == ("success", "minor", "1.5.0")


def test_deprecate_first_still_asks_any_other_break_for_its_label(released):
    repo = released('versioning = "deprecate-first"')
    assert rules(repo.check(mux.BREAK | mux.ENTRY)) == {"break-needs-label"}
    assert rules(repo.check(mux.BREAK | mux.ENTRY, labels=mux.LABEL)) == set()


def test_calendar_versions_say_nothing(released):
    verdict = released('versioning = "calendar"', tag="24.1.0").check(mux.ADDITION | mux.version("24.1.1"))
    assert (rules(verdict), verdict.next_version) == (set(), None)


@pytest.mark.parametrize(("days", "expected"), [(30, set()), (100_000, {"deprecation-too-young"})])
def test_a_deprecation_lasts_its_days(repo, days, expected):
    policy = {mux.POLICY: f"[deprecation]\ndays = {days}"}
    repo.commit(mux.RELEASED | DEPRECATED | policy, "v1.4.0", date="2020-01-01")
    assert rules(repo.check(REMOVED, target="next", labels=mux.LABEL)) == expected


def test_documented_promises_what_the_releases_docs_name(released):
    repo = released('public = "documented"', HELPER | REFERENCE)
    assert rules(repo.check(mux.client())) == set()
    assert "break-needs-label" in rules(repo.check(mux.BREAK | {"docs/api.rst": None}))


@pytest.mark.parametrize(
    "docs",
    [
        {"README.md": "Call `helper`."},
        {"docs/api.rst": ".. automodule:: mux.client\n   :members:\n"},
        {"docs/api.rst": ".. autosummary::\n   :recursive:\n\n   mux\n"},
        {"docs/api.rst": ".. automodule:: mux.client\n", "docs/conf.py": "autodoc_default_options = {'members': True}"},
        {"docs/api.md": "::: mux.client\n", "mkdocs.yml": "plugins: [mkdocstrings]"},
    ],
)
def test_what_the_docs_pull_in_is_promised(released, docs):
    assert "break-needs-label" in rules(released('public = "documented"', HELPER | docs).check(mux.client()))


def test_a_sealed_type_may_grow_but_not_shrink(released):
    repo = released('[[tier]]\nsymbols = ["mux.store.Store"]\nsealed = true', {"mux/store.py": STORE})
    assert repo.check(GROWN_STORE).bump == "minor"
    assert "break-needs-label" in rules(repo.check({"mux/store.py": STORE.replace("def get(self): ...", "pass")}))


def test_with_entries_due_at_the_release_only_the_release_owes_them(released):
    repo = released('[changelog]\ndue = "release"', mux.WITH_OLD)
    assert rules(repo.check(DEPRECATED)) == set()
    repo.commit(DEPRECATED)
    assert rules(repo.check(mux.version("1.5.0"))) == {"changelog-deprecated"}
    assert rules(repo.check(mux.version("1.5.0") | mux.changelog(deprecated="`old`"))) == set()


@pytest.mark.parametrize(
    ("before", "edits", "setting"),
    [
        ({"mux/store.py": STORE}, GROWN_STORE, "sealed = true"),
        (TYPED, NARROWED, 'annotations = "notice"'),
        (HELPER | REFERENCE, mux.client(), 'public = "documented"'),
        (DEPRECATED, REMOVED, 'versioning = "deprecate-first"'),
        (mux.WITH_OLD, DEPRECATED, 'due = "release"'),
        (mux.WITH_OLD, DEPRECATED | mux.changelog(fixed="`old` warns."), 'deprecated = ["Fixed"]'),
        (mux.WITH_OLD, DEPRECATED | mux.changelog(deprecated="Some things."), "name-symbols = false"),
    ],
)
def test_a_block_names_a_setting_under_which_it_passes(released, tmp_path, before, edits, setting):
    repo = released(files=before)
    [offered] = {violation.setting for violation in repo.check(edits).violations}
    assert setting in offered
    (tmp_path / "trial.toml").write_text(offered)
    assert repo.check(edits, policy=tmp_path / "trial.toml").conclusion == "success"


def test_a_blocked_release_names_the_merge_that_asks_for_more(released):
    repo = released()
    repo.commit({"README.md": "Hello."})
    culprit = repo.commit(mux.BREAK, message="Ask for a token")
    repo.commit(mux.ENTRY)
    [violation] = repo.check(mux.version("1.5.0")).violations
    assert f"`{culprit[:7]}` (Ask for a token)" in violation.message


def test_an_owners_policy_gives_the_defaults_key_by_key(released, tmp_path):
    owners = tmp_path / "owners.toml"
    owners.write_text('label = "major"\n[changelog]\nenabled = false\nadded = true')
    verdict = released("[changelog]\nenabled = true").check(
        mux.ADDITION | mux.BREAK, owner_policy=owners, target="next"
    )
    assert "`major` label" in verdict.violations[0].message
    assert "changelog-changed" in rules(verdict)


def test_a_patch_release_that_only_adds_is_shown_its_way_out(repo):
    repo.commit(mux.RELEASED, "v1.4.0")
    [violation] = repo.check(mux.ADDITION | mux.version("1.4.1")).violations
    repo.commit({mux.POLICY: violation.setting})
    assert repo.check(mux.ADDITION | mux.version("1.4.1")).conclusion == "success"
