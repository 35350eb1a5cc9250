"""An edit costs the reading of what it can bear on, and no more."""

import pytest

from semver_bot._cache import Cache
from semver_bot._surfaces.go.api import GoApi
from semver_bot._surfaces.interface import Settings
from tests.surfaces.go.support import module, rows
from tests.surfaces.support import tree_of

MANY_FUNCTIONS = "".join(f"func Op{number}(a int) {{}}\n" for number in range(1000))


class RecordingCache(Cache):
    def __init__(self):
        super().__init__()
        self.keys = set()

    def remember(self, key, shape, compute):
        self.keys.add(key)
        return super().remember(key, shape, compute)


def parsed(old, new):
    """The text of all the sections that a comparison parses."""
    cache = RecordingCache()
    before, after = (GoApi(tree_of(module(files)), Settings(), cache) for files in (old, new))
    list(after.changes_since(before))
    return "".join(cache.keys)


@pytest.mark.parametrize("edit", ["func F() { f() }", "func F(int) {}"])
def test_a_call_in_a_body_does_not_make_a_file_worth_parsing(edit):
    rest = {"user/a.go": "func Use() {\n\tsub.F()\n}", "sub/b.go": 'import "os"\nfunc Other() {}'}
    text = parsed(rest | {"sub/a.go": "func F() {}"}, rest | {"sub/a.go": edit})
    assert [name for name in ("Use", "Other") if name in text] == []


@pytest.mark.parametrize(
    ("user", "is_parsed"),
    [
        ("func Use(t sub.T) {}", False),
        ("type Use struct {\n\tA, B sub.T `tag`\n}", False),
        ("type Use struct {\n\t*sub.T\n}", True),
        ("type (\n\tUse sub.T\n)", True),
        ("func Use(t struct{ sub.T }) {}", True),
        ("func Use[P sub.T]() {}", True),
    ],
)
def test_a_new_method_bears_only_on_files_that_may_take_the_types_members(user, is_parsed):
    old, new = ({"lib.go": user, "sub/a.go": f"type T struct{{}}\n{method}"} for method in ("", "func (T) M() {}"))
    assert ("Use" in parsed(old, new)) == is_parsed


@pytest.mark.parametrize("added", ["func New() {}", "func New(io.Reader) {}"])
def test_most_of_a_large_file_is_never_parsed(added):
    assert parsed(MANY_FUNCTIONS, f"{added}\n{MANY_FUNCTIONS}").count("func Op") < 200
    assert rows(MANY_FUNCTIONS, f"{added}\n{MANY_FUNCTIONS}") == "New added"


@pytest.mark.parametrize(
    ("imports", "declaration"), [('import x "{}"', "func F(x.Reader) {}"), ('import . "{}"', "func F(Reader) {}")]
)
def test_an_import_changes_the_meaning_of_an_untouched_section(imports, declaration):
    old, new = (f"{imports.format(path)}\n{MANY_FUNCTIONS}{declaration}" for path in ("bytes", "io"))
    assert rows(old, new) == "F parameter-type-changed"


def test_a_method_on_an_alias_in_another_section_belongs_to_the_type():
    start = f"type T struct{{}}\n{MANY_FUNCTIONS}type alias = T\n"
    assert rows({"a.go": start, "b.go": "func (alias) M() {}"}, {"a.go": start, "b.go": ""}) == "T.M removed"
