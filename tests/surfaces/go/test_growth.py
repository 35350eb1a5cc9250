"""What may gain members: an interface that no caller could implement, and a struct that none spells out."""

import pytest

from tests.surfaces.support import compare

HIDDEN = {"internal/state/state.go": "package state\ntype State struct{}\ntype Other = State"}
IMPORT = 'import "example.com/lib/internal/state"\n'


def breaks(old, new):
    files = (HIDDEN | {"go.mod": "module example.com/lib", "lib.go": f"package lib\n{source}"} for source in (old, new))
    return [change.kind for change in compare("go", *files) if change.impact == "breaking"]


@pytest.mark.parametrize(
    ("declarations", "parameter", "expected"),
    [
        ("type state struct{}", "*state", []),
        (IMPORT, "state.State", []),
        ("type state struct{}\ntype inner = state", "state", []),
        ("type state struct{}\ntype State = state", "state", ["member-required"]),
        (f"{IMPORT}type State = state.Other", "state.State", ["member-required"]),
        ("type State struct{}", "State", ["member-required"]),
    ],
)
def test_a_type_that_callers_cannot_name_seals_an_interface(declarations, parameter, expected):
    old, new = (f"{declarations}\ntype Hook interface {{ Run({parameter}){more} }}" for more in ("", "; Stop()"))
    assert breaks(old, new) == expected


@pytest.mark.parametrize(
    ("template", "is_break"),
    [
        ("type Config struct { Log struct { A int%s } }", False),
        ("type Config struct { Logs map[string][]*struct { A int%s } }", False),
        ("type Config struct { Log struct { Inner struct { A int%s } } }", False),
        ("type Config struct { Seen map[string]struct {%s} }", True),
        ("func Open(options struct { A int%s }) {}", True),
    ],
)
def test_an_unnamed_struct_may_grow_unless_callers_spell_it_out(template, is_break):
    assert bool(breaks(template % "", template % "\nB int")) == is_break
