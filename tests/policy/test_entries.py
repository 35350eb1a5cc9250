"""What the changelog must say."""

import pytest

from tests import mux
from tests.repository import rules

ON_NEXT = {"labels": mux.LABEL, "target": "next"}
DEPRECATION = {"mux/client.py": mux.client()["mux/client.py"].replace("pass", '""".. deprecated:: 1.5"""')}
CVE = "CVE-2031-10001"


@pytest.mark.parametrize(
    ("policy", "edits", "options", "violated"),
    [
        ("", DEPRECATION, {}, "deprecated"),
        ("", DEPRECATION | mux.changelog(changed="`close`"), {}, "deprecated"),
        ("", DEPRECATION | mux.changelog(deprecated="Some closeness."), {}, "deprecated"),
        ("", DEPRECATION | mux.changelog(deprecated="`close`"), {}, None),
        ("", mux.BREAK | mux.changelog(breaking="A token is needed."), ON_NEXT, None),
        ("", mux.BREAK | mux.changelog(fixed="`connect`"), ON_NEXT, "changed"),
        ("name-symbols = false", mux.BREAK | mux.changelog(changed="Things."), ON_NEXT, None),
        ("enabled = false", mux.BREAK, ON_NEXT | {"title": CVE}, None),
        ('skip-label = "quiet"', DEPRECATION, {"labels": ["quiet"]}, None),
        ('skip-label = "quiet"', {}, {"labels": ["quiet", "security"]}, "security"),
        ("added = true", mux.ADDITION, {}, "added"),
        ("added = true", mux.ADDITION | mux.changelog(added="Pings."), {}, None),
        ('path = "doc/Log.md"', mux.BREAK | mux.ENTRY, ON_NEXT, "changed"),
        ('path = "doc/Log.md"', mux.BREAK | {"doc/log.md": mux.ENTRY["CHANGELOG.md"]}, ON_NEXT, None),
        ("", mux.changelog(security="None."), {"labels": ["security"]}, "security"),
        ("", {}, {"title": f"Fix {CVE}"}, "security"),
        ("", {}, {"body": f"Like {CVE}, but harmless. <!-- Fixes {CVE} --> Fixes #12."}, None),
        ("", {}, {"body": f"Fixes #12\n\n{CVE} is not affected.\n```\nFixes {CVE}\n```"}, None),
        ("", mux.changelog(security="A hole."), {"body": f"Closes #1 and {CVE}"}, "security"),
        ("", mux.changelog(security=f"A hole ({CVE.lower()})."), {"body": f"Resolves: {CVE}"}, None),
        ("", mux.changelog(security=f"[A hole](https://example.com/{CVE})."), {"title": CVE}, None),
        ('[security]\npatterns = ["CSA-[0-9]*"]', {}, {"title": "Fix CSA-17"}, "security"),
        ('[security]\nlabel = "hole"', {}, {"labels": ["security"]}, None),
    ],
)
def test_the_entry_that_is_due(released, policy, edits, options, violated):
    verdict = released(f"[changelog]\n{policy}").check(edits, **options)
    assert rules(verdict) == ({f"changelog-{violated}"} if violated else set())
