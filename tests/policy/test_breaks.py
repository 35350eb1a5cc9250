"""What counts as a break, and where one may land."""

import pytest

from tests import mux
from tests.repository import rules

LABEL, NEXT, CHANGED = "break-needs-label", "break-needs-next-major", "changelog-changed"
DOCUMENTED = mux.BREAK | mux.ENTRY


@pytest.mark.parametrize(
    ("policy", "edits", "options", "violated"),
    [
        ("", mux.ADDITION, {}, set()),
        ("", mux.BREAK, {}, {LABEL, NEXT, CHANGED}),
        ("", DOCUMENTED, {"labels": ["API-Break"]}, {NEXT}),
        ("", DOCUMENTED, {"labels": mux.LABEL, "target": "next"}, set()),
        ("", DOCUMENTED, {"labels": mux.LABEL, "target": "release/2.x"}, set()),
        ("", DOCUMENTED, {"labels": mux.LABEL, "source": "next"}, set()),
        ("", DOCUMENTED, {"labels": mux.LABEL, "source": "next", "fork": True}, {NEXT}),
        ("", DOCUMENTED, {"labels": mux.LABEL, "source": "next", "target": "1.x"}, {NEXT}),
        ("", DOCUMENTED, {"labels": mux.LABEL, "target": "1.4.x"}, {NEXT}),
        ("", mux.ADDITION, {"target": "1.4.x"}, {"patch-line-only"}),
        ("", mux.ADDITION, {"target": "1.5.x"}, set()),
        ("", {"README": "x"}, {"labels": mux.LABEL}, {NEXT, CHANGED}),
        ("", mux.ENTRY, {"labels": mux.LABEL, "target": "next"}, set()),
        ("", mux.BREAK | {mux.POLICY: 'mode = "advise"\nlabel = ""'}, {}, {LABEL, NEXT, CHANGED}),
        ('label = ""\nnext-major-branches = ["ma*"]', DOCUMENTED, {}, set()),
        ('label = "breaking"', DOCUMENTED, {"labels": mux.LABEL, "target": "next"}, {LABEL}),
        ('[rules]\nbreak-needs-label = "off"', DOCUMENTED, {}, {NEXT}),
        ('[impact]\nparameter-required = "notice"', mux.BREAK, {}, set()),
        ('[impact]\nadded = "breaking"', mux.ADDITION, {}, {LABEL, NEXT, CHANGED}),
        ('[[tier]]\nsymbols = ["mux"]\nbreak = "none"', mux.BREAK, {}, set()),
        ('[[tier]]\nsymbols = ["*.connect"]\nbreak = "minor"', mux.BREAK, {}, {CHANGED}),
        ('[[tier]]\nsymbols = ["mux.client"]\nbreak = "none"', DOCUMENTED, {}, {LABEL, NEXT}),
        ('[[accepted]]\nsymbol = "mux.connect"\nrelease = "v1.4.0"\nreason = "Unused."', mux.BREAK, {}, set()),
        ('[[accepted]]\nsymbol = "mux.connect"\nrelease = "1.3.0"\nreason = "Unused."', DOCUMENTED, {}, {LABEL, NEXT}),
        ("[migration]\nrequired = true", DOCUMENTED, {}, {LABEL, NEXT, "migration-note"}),
        ("[migration]\nrequired = true", DOCUMENTED | {"upgrading.md": "Give connect a token."}, {}, {LABEL, NEXT}),
        (
            "[migration]\nrequired = true",
            DOCUMENTED | {"UPGRADING": "<!-- connect -->"},
            {},
            {LABEL, NEXT, "migration-note"},
        ),
    ],
)
def test_the_rules_that_a_change_violates(released, policy, edits, options, violated):
    verdict = released(policy).check(edits, **options)
    assert rules(verdict) == violated
    assert verdict.conclusion == ("failure" if violated else "success")


def test_advice_and_warnings_show_but_do_not_block(released):
    repo = released('mode = "advise"')
    assert repo.check(mux.BREAK).conclusion == "neutral"
    repo.commit({mux.POLICY: '[rules]\npatch-line-only = "warn"'})
    verdict = repo.check(mux.ADDITION, target="1.4.x")
    assert (verdict.conclusion, [violation.blocks for violation in verdict.violations]) == ("success", [False])


def test_what_never_shipped_cannot_break(released):
    repo = released()
    repo.commit(mux.client("host, timeout=5, retries=0", more="def ping(host): ..."))
    verdict = repo.check(mux.client(more="def ping(): ..."))
    assert (verdict.conclusion, {change.impact for change in verdict.changes}) == ("success", {"notice"})
    assert LABEL in rules(repo.check(mux.client("host")))


def test_removing_what_holds_something_shipped_is_a_break(released):
    repo = released(files={"mux/pool.py": "class Pool:\n    def get(self): ..."})
    repo.commit({"mux/pool.py": "class Pool:\n    def get(self): ...\n    def put(self): ..."})
    assert LABEL in rules(repo.check({"mux/pool.py": None}))


def test_merging_what_the_release_already_has_asks_nothing(released):
    repo = released()
    repo.switch("hotfix")
    repo.commit(mux.client("host, timeout=5, *, token", more="def ping(): ..."), tag="v1.4.1")
    verdict = repo.check({}, base="main", head="hotfix")
    assert (verdict.conclusion, verdict.bump, verdict.release) == ("success", "patch", "v1.4.1")


def test_only_the_pull_requests_own_changes_are_judged(released):
    repo = released()
    repo.git("branch", "topic")
    repo.commit(mux.ADDITION, tag="v1.5.0")
    assert repo.check({}, base="main", head="topic").changes == ()


@pytest.mark.parametrize(("tag", "next_version"), [("v0.3.1", "0.4.0"), (None, None)])
def test_before_1_0_a_labelled_break_lands_on_main(released, tag, next_version):
    repo = released(tag=tag)
    note = {"MIGRATION.md": "`close` is gone.", "mux/client.py": "def connect(host, timeout=5): ..."}
    verdict = repo.check(note | {"mux/__init__.py": "from mux.client import connect"}, labels=mux.LABEL)
    assert (verdict.conclusion, verdict.bump, verdict.next_version) == ("success", "minor", next_version)
    assert rules(repo.check(mux.BREAK)) == {LABEL, CHANGED}


def test_before_1_0_a_patch_line_still_takes_no_break(released):
    [violation] = (
        released(tag="v0.3.1").check(DOCUMENTED | {"MIGRATION": "connect"}, labels=mux.LABEL, target="0.3.x").violations
    )
    assert "next minor release" in violation.fix


def test_a_declared_version_above_every_release_makes_the_next_major_line(released):
    repo = released()
    repo.commit(mux.version("2.0.0.dev0"))
    assert [repo.check({}, target=target).line for target in ("main", "1.4.x")] == ["next-major", "patch"]


@pytest.mark.parametrize(
    ("tiers", "is_public"),
    [({"mux.debug.*": "none"}, False), ({"mux.debug.dump": "major", "mux.debug": "none"}, True)],
)
def test_a_module_that_goes_is_in_the_strictest_tier_of_its_members(released, tiers, is_public):
    policy = "".join(f'[[tier]]\nsymbols = ["{glob}"]\nbreak = "{promise}"\n' for glob, promise in tiers.items())
    repo = released(policy, {"mux/debug.py": "def dump(): ..."})
    assert (LABEL in rules(repo.check({"mux/debug.py": None}))) == is_public


def test_what_was_released_as_experimental_breaks_with_a_minor_bump(released):
    repo = released(files={"mux/lab.py": 'def try_it(a):\n    """@experimental"""'})
    verdict = repo.check({"mux/lab.py": "def try_it(): ..."})
    assert (rules(verdict), verdict.bump) == ({CHANGED}, "minor")


def test_a_raised_runtime_needs_an_entry_and_a_minor_line(released):
    def needing(python):
        return {"pyproject.toml": f'[project]\nname = "mux"\nrequires-python = ">={python}"'}

    repo = released(files=needing("3.9"))
    assert rules(repo.check(needing("3.11"), target="1.4.x")) == {CHANGED, "patch-line-only"}
    assert repo.check(needing("3.11") | mux.changelog(changed="Drop old Pythons.")).violations == ()
