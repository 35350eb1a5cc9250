"""Each recipe in the manual keeps the promise of its heading."""

import json
import re
from pathlib import Path

import pytest

from semver_bot._policy.file import POLICY_PATH, PolicyFile
from semver_bot._policy.schema import Policy
from tests.repository import rules

PAGE = Path(__file__).parents[1] / "docs/recipes.md"
RECIPES = dict(re.findall(r"(?ms)^## (.*?)$.*?^```toml\n(.*?)^```", PAGE.read_text()))
INTO_NEXT = {"target": "next", "labels": ["api-break"]}


def release(repo, heading, files, tag="v1.4.0"):
    repo.commit({POLICY_PATH: RECIPES[heading], **files}, tag=tag)


def changelog(section, entry):
    return {"CHANGELOG.md": f"## Unreleased\n\n### {section}\n\n- {entry}\n"}


def test_every_block_of_the_page_is_a_recipe():
    assert len(RECIPES) == PAGE.read_text().count("```toml")


@pytest.mark.parametrize("heading", RECIPES)
def test_a_recipe_is_a_valid_policy_that_changes_something(heading):
    assert PolicyFile(PAGE.name, RECIPES[heading]).parse() != Policy()


def test_only_the_core_needs_a_major_release(repo):
    def mux(get="", walk=""):
        return {"mux.go": f"package mux\ntype Mux struct{{}}\nfunc (Mux) Get({get}) {{}}\nfunc (Mux) Walk({walk}) {{}}"}

    files = {"go.mod": "module example.com/mux", "reports/print.go": "package reports\nfunc Print() {}"}
    release(repo, "Some of the API is less stable than the rest", files | mux())
    entry = changelog("Changed", "`Get` and `Walk` take a depth.")

    verdict = repo.check(mux(walk="depth int") | entry | {"reports/print.go": None})
    assert (verdict.conclusion, verdict.next_version) == ("success", "1.5.0")
    assert rules(repo.check(mux(get="depth int") | entry)) == {"break-needs-label", "break-needs-next-major"}


def test_a_removal_waits_for_the_second_minor_release(repo):
    kept = "def post(): ...\n"
    deprecated = 'from warnings import deprecated\n@deprecated("Use post instead.")\ndef send(): ...\n'
    release(repo, "Nothing goes without long notice", {"lib/__init__.py": kept + deprecated}, tag="v0.4.0")
    removal = {"lib/__init__.py": kept, "docs/upgrading.md": "Call `post` in place of `send`."}

    assert rules(repo.check(removal, labels=["api-break"])) == {"deprecation-too-young"}
    repo.commit({}, tag="v0.5.0")
    assert repo.check(removal, labels=["api-break"]).conclusion == "success"


def test_only_the_branch_of_a_new_major_version_takes_a_break(repo):
    release(repo, "Each major version has its own branch", {"lib/__init__.py": "def load(): ..."}, tag="v2.1.0")
    removal = {"lib/__init__.py": ""}

    assert rules(repo.check(removal, target="v2")) == {"break-needs-next-major"}
    assert repo.check(removal, target="v3").conclusion == "success"


def test_a_key_may_go_once_it_is_in_the_register(repo):
    files = {"contracts/config-keys.txt": "db.url\ndb.pool\n", "docs/deprecations.md": "| `db.pool` | 2.0 |\n"}
    release(repo, "Every change to the API is on record", files)

    def removing(key, kept):
        return rules(repo.check({"contracts/config-keys.txt": kept} | changelog("Removed", f"`{key}`"), **INTO_NEXT))

    assert removing("db.url", kept="db.pool") == {"baseline-stale", "removal-needs-deprecation"}
    assert removing("db.pool", kept="db.url") == {"baseline-stale"}


def test_only_the_allowed_dependency_may_appear_in_a_signature(repo):
    release(repo, "Dependencies stay out of the API", {"lib/__init__.py": ""})

    assert rules(repo.check({"lib/__init__.py": "import httpx\ndef fetch() -> httpx.URL: ..."})) == {"type-firewall"}
    assert rules(repo.check({"lib/__init__.py": "import numpy\ndef load() -> numpy.ndarray: ..."})) == set()


def test_a_newly_required_property_breaks_writers_and_not_readers(repo):
    optional = {"type": "object", "properties": {"id": {"type": "string"}}}
    schemas = dict.fromkeys(("schemas/config.json", "schemas/report.json"), json.dumps(optional))
    release(repo, "Users depend on a tool's files", schemas)

    verdict = repo.check(dict.fromkeys(schemas, json.dumps(optional | {"required": ["id"]})))
    impacts = {change.symbol: change.impact for change in verdict.changes}
    assert impacts == {"schemas/config.json:id": "breaking", "schemas/report.json:id": "addition"}
