import pytest

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._surfaces.contract.api import ContractApi
from semver_bot._surfaces.interface import Contract, Settings
from tests.surfaces.support import api_of, compare, tree_of

CONTRACTS = (Contract("api/*.txt"), Contract("conf.*", "keys"))


@pytest.mark.parametrize(
    ("path", "old", "new", "expected"),
    [
        ("api/a.txt", "GET /a\nGET /b", "GET /b\nPUT /a", ["removed GET /a", "added PUT /a"]),
        ("api/a.txt", "# Routes\na\nb\n", "  b\r\n\r\na\r\na", []),
        ("api/a.txt", "a\na.b", "", ["removed a", "removed a.b"]),
        ("api/a.txt", "a", None, ["removed a"]),
        ("api/deeper/a.txt", "a", "", []),
        ("conf.yml", "a: {b: 1, c: {d: 1}}", "a: {b: 2}", ["removed a.c"]),
        ("conf.yml", "a: {b: 1}", "a: 1", ["removed a.b"]),
        ("conf.yml", "on: 1\n---\nb: 1", "{b: 1, 'on': 1}", []),
        ("conf.yml", "a: &a {x: 1}\nb: {<<: *a}", "a: {x: 1}\nb: {x: 1}", []),
        ("conf.yml", "a: [{x: 1}, {y: 1}]", "a: [{x: 2}]", ["removed a.*.y"]),
        ("conf.yml", "a: [{x: 1}]\nb: [1, 2]", "a: []\nb: [1]", []),
        ("conf.toml", "[a]\nb = 1", "a = {b = 1, c = {d = 1}}", ["added a.c"]),
        ("conf.jsonc", '{"a": 1}', '{\n// Why\n"a": 1,}', []),
        ("conf.json", None, '[{"a": {"b": 1}}]', ["added a"]),
    ],
)
def test_entries_come_and_go(path, old, new, expected):
    changes = compare("contract", *({} if text is None else {path: text} for text in (old, new)), contracts=CONTRACTS)
    assert [f"{c.kind} {c.symbol.removeprefix(path + ':')}" for c in changes] == expected


def test_a_removal_points_at_its_line_and_answers_to_both_names():
    old, new = "log:\n  port: 1\nweb:\n  port: 2", "log:\n  port: 1\nweb: {}"
    [change] = compare("contract", {"conf.yml": old}, {"conf.yml": new}, contracts=CONTRACTS)
    assert (change.line, change.words) == (4, {"port", "web.port"})
    assert change.message == "`web.port` in `conf.yml` was removed."


def test_globs_and_symbols_start_at_the_root_of_the_repository():
    tree = tree_of({"api/a.txt": "x:y", "api/b.md": "z"}).subtree("api")
    api = ContractApi(tree, Settings(contracts=CONTRACTS), Cache())
    [symbol] = api.symbols()
    assert (symbol.name, symbol.path, symbol.markable) == ("api/a.txt:x:y", "a.txt", False)
    assert api.find(symbol.name) == symbol
    assert api.find("api/a.txt:x") is None
    assert not api.uses("a.txt")


@pytest.mark.parametrize(
    ("path", "text", "cause"),
    [
        ("conf.json", "{", "truncated"),
        ("conf.toml", "a" + ".a" * 300 + " = 1", "nesting limit"),
        ("conf.yml", "&a [*a]", "limit"),
    ],
    ids=["json", "toml", "yaml"],
)
def test_a_broken_file_is_refused_by_name(path, text, cause):
    with pytest.raises(Unreadable, match=f"{path}.*{cause}"):
        api_of("contract", {path: text}, contracts=CONTRACTS).symbols()
