import pytest

from tests.surfaces.go.support import GO_MOD, api, rows

F = "func F() {}"


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("// Deprecated: use G.", "use G."),
        ("// F runs.\n//\n// Deprecated: use G,\n// which is faster.\n//\n// More.", "use G, which is faster."),
        ("// Deprecated:", ""),
        ("/*\n * F runs.\n *\n * Deprecated: use G.\n */", "use G."),
        ("// Deprecated: use G.\n//go:noinline", "use G."),
        ("// F runs.\n// Deprecated: not a paragraph.", None),
        ("// deprecated: not the marker.", None),
        ("// Deprecated: not attached.\n", None),
        ("var v int // Deprecated: about v.", None),
    ],
)
def test_deprecation_paragraphs(comment, message):
    deprecation = api(f"{comment}\n{F}").find("example.com/lib.F").deprecation
    assert (deprecation and deprecation.message) == message


@pytest.mark.parametrize(
    ("source", "marked"),
    [
        ("MARK\ntype T struct{ A int }\nfunc (T) M() {}", ["T"]),
        ("type T struct{}\nMARK\nfunc (T) M() {}", ["T.M"]),
        ("type T struct {\nMARK\nA, B int\nC int\n}", ["T.A", "T.B"]),
        ("type T struct {\nA int MARK\nB int\n}", ["T.A"]),
        ("type T struct { MARK\nA int\n}", []),
        ("type T struct {\nMARK\n*U\n}\ntype U int", ["T.U"]),
        ("type T interface {\nA()\nMARK\nB()\n}", ["T.B"]),
        ("const (\nA = iota\nMARK\nB\nC\n)", ["B"]),
        ("MARK\nvar (\nA int\nB int\n)", ["A", "B"]),
        ("var (\nA int\nMARK\nB int\n)", ["B"]),
        ("type (\nMARK\nA = B\nB int\n)", ["A"]),
        (f"MARK\npackage lib\n{F}", ["lib"]),
    ],
)
@pytest.mark.parametrize(("mark", "kind"), [("// Deprecated: gone.", "deprecated"), ("// @internal", "made-internal")])
def test_a_new_mark_is_one_change(source, marked, mark, kind):
    assert rows(source.replace("MARK", ""), source.replace("MARK", mark)) == ", ".join(f"{m} {kind}" for m in marked)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (f"// Deprecated: a.\n{F}", f"// Deprecated: b.\n{F}", ""),
        (f"// Deprecated: a.\n{F}", F, ""),
        ("", f"// Deprecated: a.\n{F}", "F added"),
        (f"// @internal\n{F}", "", ""),
        (f"// @internal\n{F}", F, "F added"),
        ("type T struct {\n// @internal\nA int\n}", "type T struct{}", ""),
        ("// @internal\ntype T struct{ A int }\nvar V T", "// @internal\ntype T struct{}\nvar V T", ""),
        ({"lib.go": F}, {"lib.go": F, "go.mod": f"// Deprecated: use v2.\n{GO_MOD}"}, "lib deprecated"),
    ],
)
def test_marks_that_were_there(old, new, expected):
    assert rows(old, new) == expected


@pytest.mark.parametrize(
    "files",
    [
        {"lib.go": "// @beta\n//\n// Deprecated: gone.\ntype T struct{ A int }"},
        {"lib.go": "type T struct{ A int }", "doc.go": "// @experimental\n//\n// Deprecated: gone.\npackage lib"},
        {"lib.go": "// @alpha\ntype T struct{ A int }", "go.mod": "module example.com/lib // Deprecated: gone."},
    ],
)
def test_marks_pass_down_from_parents(files):
    symbol = api(files).find("example.com/lib.T.A")
    assert (symbol.deprecation.message, symbol.experimental) == ("gone.", True)


@pytest.mark.parametrize(
    ("source", "warns"),
    [
        ('func F() { log.Println("going") }', True),
        ('func F() { c.logger.Warn("going") }', True),
        ("func F() { compat.Sunset() }", True),
        ("func F() { G() /* compat.Sunset() */ }", False),
        ("func F() {}", False),
        ("type F int", True),
    ],
)
def test_only_a_function_has_to_warn_at_run_time(source, warns):
    found = api(f"// Deprecated: gone.\n{source}", warning_calls=("compat.Sunset",)).find("example.com/lib.F")
    assert found.deprecation.warns is warns
