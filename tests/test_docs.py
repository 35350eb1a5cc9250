import json
import re
import shlex
import tomllib

import jsonschema
import pytest

from semver_bot._cli.arguments import build_parser
from semver_bot._policy.file import PolicyFile
from tools.generate import ROOT, generated_files

COMMANDS = "check|diff|next-version|audit|backtest|snapshot|explain|init|migrate|migrate|serve|doctor"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_tables_the_schemas_and_our_own_baseline_follow_the_code():
    stale = [str(file.relative_to(ROOT)) for file, text in generated_files() if file.read_text() != text]
    assert not stale, "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_commands_and_policies_are_valid(page):
    text, schema = page.read_text(), json.loads((ROOT / "schemas/policy.json").read_text())
    links = re.findall(r"\]\((?!https:|#)([\w./-]+)(?:#[\w-]+)?\)", re.sub(r"`.*?`", "", text))
    assert [link for link in links if not (page.parent / link).exists()] == []
    for command in re.findall(rf"(?m)^(?:\$ )?semver-bot ((?:{COMMANDS})\b[^>\n]*)", text):
        assert build_parser().parse_args(shlex.split(command, comments=True)).run
    for policy in re.findall(r"(?s)```toml\n(.*?)```", text):
        PolicyFile(page.name, policy).parse()
        jsonschema.validate(tomllib.loads(policy), schema)


def test_every_setting_is_in_the_manual():
    source = "".join(file.read_text() for file in ROOT.glob("bot/**/*.py"))
    manual = "".join(page.read_text() for page in PAGES)
    assert {name for name in re.findall(r"SEMVER_BOT_\w+", source) if name not in manual} == {"SEMVER_BOT_TOKEN"}
