"""The life of a deprecation."""

import pytest

from semver_bot._policy.messages import removal_version_in
from semver_bot._policy.replacements import replacement_in
from semver_bot._versions import Version
from tests import mux
from tests.repository import rules

ON_NEXT = {"labels": mux.LABEL, "target": "next"}
PLAIN = {"mux/old.py": "def dial(host): ...\ndef stay(): ..."}
REMOVED = {"mux/old.py": "def stay(): ..."} | mux.changelog(removed="`dial`.")
ANNOUNCED = mux.changelog(deprecated="`dial` goes in 2.0.")


def deprecated(message="Use connect instead.", parameters="host"):
    imports = "from typing_extensions import deprecated"
    return {"mux/old.py": f"{imports}\n@deprecated({message!r})\ndef dial({parameters}): ...\ndef stay(): ..."}


def test_a_removal_waits_for_a_released_deprecation(released):
    repo = released("[deprecation]\nminor-releases = 2", PLAIN)
    assert rules(repo.check(REMOVED, **ON_NEXT)) == {"removal-needs-deprecation"}
    repo.commit(deprecated())
    assert rules(repo.check(REMOVED, **ON_NEXT)) == {"removal-needs-deprecation"}
    for tag in ("v1.5.0", "v1.5.1"):
        repo.commit({}, tag)
        assert rules(repo.check(REMOVED, **ON_NEXT)) == {"deprecation-too-young"}
    repo.commit({}, "v1.6.0")
    assert rules(repo.check(REMOVED, **ON_NEXT)) == set()


@pytest.mark.parametrize(
    ("policy", "files", "tag", "edits", "violated"),
    [
        ("minor-releases = 0", PLAIN, "v1.4.0", REMOVED, None),
        ("", PLAIN, "v0.4.0", REMOVED, None),
        ("before-1-0 = true", PLAIN, "v0.4.0", REMOVED, "removal-needs-deprecation"),
        ("before-1-0 = true", PLAIN, None, REMOVED, "removal-needs-deprecation"),
        ("before-1-0 = true", deprecated(), None, REMOVED, None),
        ("", deprecated("Will be removed in 2.0."), "v1.4.0", REMOVED, None),
        ("", deprecated("Will be removed in 3.0."), "v1.4.0", REMOVED, "deprecation-too-young"),
        ("before-changes = true", PLAIN, "v1.4.0", mux.BREAK | mux.ENTRY, "removal-needs-deprecation"),
        (
            "before-changes = true",
            deprecated(),
            "v1.4.0",
            deprecated(parameters="") | mux.changelog(changed="dial"),
            None,
        ),
    ],
)
def test_what_a_removal_needs(released, policy, files, tag, edits, violated):
    verdict = released(f"[deprecation]\n{policy}", files, tag).check(edits, **ON_NEXT)
    assert rules(verdict) == {violated} - {None}


def test_a_warning_about_a_parameter_announces_its_removal(released):
    warning = "import warnings\ndef dial(host, port=0):\n    if port:\n        warnings.warn('port is deprecated')"
    repo = released("[deprecation]\nbefore-changes = true", {"mux/old.py": warning})
    assert rules(repo.check({"mux/old.py": "def dial(host): ..."} | mux.changelog(changed="dial"), **ON_NEXT)) == set()


def test_a_module_whose_contents_were_all_deprecated_may_go(released):
    repo = released(files={"mux/old.py": deprecated()["mux/old.py"].removesuffix("def stay(): ...")})
    assert rules(repo.check({"mux/old.py": None} | mux.changelog(removed="`mux.old`"), **ON_NEXT)) == set()


@pytest.mark.parametrize(("entry", "violated"), [("`LIMIT`", set()), ("`Other.LIMIT`", {"removal-needs-deprecation"})])
def test_a_released_entry_deprecates_what_has_no_mark_of_its_own(released, entry, violated):
    repo = released(files={"mux/old.py": "LIMIT = 1\nSIZE = 2"} | mux.changelog(deprecated=entry))
    assert rules(repo.check({"mux/old.py": "SIZE = 2"} | mux.changelog(removed="`LIMIT` now."), **ON_NEXT)) == violated


@pytest.mark.parametrize(
    ("records", "record", "violated"),
    [("[]", "", set()), ('["OLD.md"]', "", {"removal-needs-deprecation"}), ('["OLD.md"]', "- `retry`", set())],
)
def test_a_contract_entry_is_deprecated_by_a_record(released, records, record, violated):
    policy = f'[deprecation]\nrecords = {records}\n[[contract]]\npath = "keys.txt"'
    repo = released(policy, {"keys.txt": "retry\nsize", "OLD.md": record})
    assert rules(repo.check({"keys.txt": "size"} | mux.changelog(removed="`retry`"), **ON_NEXT)) == violated


@pytest.mark.parametrize(
    ("requirement", "lacking", "complete"),
    [
        ("replacement", deprecated("Old."), deprecated()),
        ("removal-version", deprecated(), deprecated("Removed in 2.0.")),
        ("warning", {"mux/old.py": 'def dial(host):\n    """.. deprecated:: 1.5"""\ndef stay(): ...'}, deprecated()),
        ("record", deprecated(), deprecated() | {"docs/old.md": "dial"}),
        ("migration", deprecated(), deprecated() | {"docs/migrating.md": "dial"}),
        ("changelog-version", deprecated("Removed in 3.0."), deprecated("Removed in 2.0.")),
        ("changelog-version", deprecated() | mux.changelog(deprecated="`dial`"), deprecated()),
    ],
)
def test_what_a_policy_may_require_of_a_deprecation(released, requirement, lacking, complete):
    repo = released(f'[deprecation]\nrequire = ["{requirement}"]\nrecords = ["docs/old.*"]', PLAIN)
    assert rules(repo.check(ANNOUNCED | lacking)) == {"deprecation-incomplete"}
    assert rules(repo.check(ANNOUNCED | complete)) == set()


def test_the_projects_own_warning_function_counts(released):
    repo = released('[deprecation]\nrequire = ["warning"]\nwarning-calls = ["sunset"]', PLAIN)
    edits = {"mux/old.py": "from mux._warn import sunset\ndef dial(host):\n    sunset('dial')\ndef stay(): ..."}
    verdict = repo.check(edits | ANNOUNCED | {"mux/_warn.py": "def sunset(name): ..."})
    assert (rules(verdict), [change.impact for change in verdict.changes]) == (set(), ["deprecation"])


@pytest.mark.parametrize(
    ("replacement", "is_missing"),
    [
        *(
            (name, False)
            for name in ("`connect`", "mux.close()", "`pathlib`", "`structuredClone`", "httpx.Client", "something else")
        ),
        *((name, False) for name in ("`ExitStack` from contextlib", "the `other_pkg` package", "PyYAML", "TLS")),
        *((name, True) for name in ("mux.open_line", "`open_line`", "`reconnect()`")),
    ],
)
def test_a_replacement_in_this_package_must_exist(released, replacement, is_missing):
    verdict = released(files=PLAIN).check(deprecated(f"Use {replacement} instead.") | ANNOUNCED)
    assert rules(verdict) == ({"deprecation-incomplete"} if is_missing else set())


def test_examples_take_up_nothing_that_is_deprecated(released):
    uses = "from mux.old import dial\ndial('a')\n"
    repo = released(files=deprecated() | {"examples/old.py": uses})
    [violation] = repo.check({"examples/new.py": uses}).violations
    assert (violation.rule, violation.symbols) == ("deprecated-use", ("mux.old.dial",))
    assert "examples/new.py:2" in violation.message
    for edits in ({"examples/old.py": f"# Hello\n{uses}"}, {"scripts/new.py": uses}, {"examples/new.py": "def ("}):
        assert repo.check(edits).violations == ()


@pytest.mark.parametrize(
    ("message", "replacement", "removal"),
    [
        ("Use :func:`open` instead; it will be removed in v2.1.", "open", Version(2, 1)),
        ("Deprecated since 1.2 in favour of {@link Pool.get}.", "Pool.get", None),
        ("Do not use `this_one`. Scheduled for removal in mux 3.", None, Version(3)),
        ("Use with care. Will be removed in 2027.", None, None),
        ("Consider using `connect`. Removed in the next major version (3.0).", "connect", Version(3)),
        ("Use connect. Supported until mux>=2.1.", "connect", Version(2, 1)),
        ("It needs a call that was removed in Django 4.0, and goes in 3 minor versions.", None, None),
        ("Removed in Python 3.14, or in 6 months.", None, None),
    ],
)
def test_what_a_message_says(message, replacement, removal):
    assert getattr(replacement_in(message), "name", None) == replacement
    assert removal_version_in(message, of="mux.dial") == removal
