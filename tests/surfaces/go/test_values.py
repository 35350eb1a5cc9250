import pytest

from tests.surfaces.go.support import changes, rows

LEVEL = "type L int\n"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("const ( A L = iota; B; C )", "const ( A L = iota; C )", "B removed, C enum-value-changed"),
        ("const ( A L = iota; B; C )", "const ( A L = iota; _; C )", "B removed"),
        ("const ( A L = 1 << iota; B )", "const ( A = L(1); B = A * 2 )", ""),
        ("const ( A, B L = iota, -iota; C, D )", "const ( A, B L = 0, 0; C, D L = 1, -1 )", ""),
        ("const ( A uint8 = iota; B )", "const ( B uint8 = iota; A )", "A enum-value-changed, B enum-value-changed"),
        ("const ( A = iota; B )", "const ( B = iota; A )", "A value-changed, B value-changed"),
        ("const ( A L = iota; NumLevels )", "const ( A L = iota; B; NumLevels )", "B added, NumLevels value-changed"),
        ('type S string\nconst A S = "a"', 'type S string\nconst A S = "b"', "A enum-value-changed"),
        ("const a L = 1\nconst A = a", "const a L = 2\nconst A = a", "A enum-value-changed"),
        ("const A = time.Second", "const A = 2 * time.Second", "A value-changed"),
        ("const A = time.Minute", "const A time.Duration = 6e10", ""),
        ("const A int = 1", "const A int = 2", "A value-changed"),
        ("const A = 1", "const A int = 1", "A type-changed"),
        ("const A int = 1", "const A = 1", ""),
        ("const A int64 = 1", "const A = 1", "A type-changed"),
        ("const A L = 1", "const A int = 1", "A type-changed"),
        ("const A = 1", "const A = 1.0", "A type-changed"),
        ("const A = 1", 'const A = "1"', "A type-changed"),
        ("const A = 1", "const A = dep.A", "A undecided"),
        ("const A = dep.A", "const A = dep.B", "A value-changed"),
        ("const A L = dep.A", "const A L = 1", "A value-changed"),
        ("const A = unsafe.Sizeof(L(0))", "// A is a size.\nconst A = unsafe.Sizeof(L(0))", ""),
        ("var A = 1", "const A = 1", "A kind-changed"),
    ],
)
def test_constants(old, new, expected):
    assert rows(LEVEL + old, LEVEL + new) == expected


@pytest.mark.parametrize(
    ("expression", "declared"),
    [
        ("0x_ff + 0o7 + 017 + 0b1", "= 278"),
        ("-7 / 2", "= -3"),
        ("-7 % 2", "= -1"),
        ("7 / 2.0", "= 3.5"),
        ("0x1p-2", "= 0.25"),
        ("1.0 << 3", "= 8"),
        ("1 + 2*3 - 4", "= 3"),
        ("7&^2 | 8 ^ 1>>1", "= 13"),
        ("^1", "= -2"),
        ("^uint8(1)", "uint8 = 254"),
        ("'a' + 1", "= 98"),
        (r"'\u00e9'", "= 233"),
        (r"'\xff'", "= 255"),
        (r'"a\tb" + `\t`', r'= "a\tb\\t"'),
        ("string(rune(65))", 'string = "A"'),
        ('len("é")', "int = 2"),
        ("!(1 < 2) || false", "= false"),
        ("2i", "= 2i"),
        ("1e400", f"= 1{'0' * 226}..."),
        ("1 / 0", "= (1 / 0)"),
        ("1 << 99999999999", "= (1 << 99999999999)"),
        ("1e999999999", "= 1e999999999"),
        ("dep.N + 1", "= (example.org/dep.N + 1)"),
        ("A", "= example.com/lib.A"),
    ],
)
def test_constant_expressions_are_evaluated(expression, declared):
    [change] = changes("", f"const A = {expression}")
    assert change.after == f"const A {declared}"


HELPERS = """type T struct{ X int }
func pair() (*T, error)
func same[V any](v V) V
var table []T
"""


@pytest.mark.parametrize(
    ("initializer", "type_"),
    [
        ("1.5", "float64"),
        ("'x'", "rune"),
        ("T{}", "T"),
        ("&T{X: 1}", "*T"),
        ("new(T)", "*T"),
        ("(*T)(nil)", "*T"),
        ("make(map[string]T, 1)", "map[string]T"),
        ('[]byte("a")', "[]byte"),
        ("any(1).(T)", "T"),
        ("func(int) {}", "func(int)"),
        ("func() T { return T{} }()", "T"),
        ("pair", "func() (*T, error)"),
        ("same[int]", "func(int) int"),
        ("same[T](T{})", "T"),
        ("table", "[]T"),
        ('errors.New("x")', "error"),
        ('fmt.Errorf("x: %w", io.EOF)', "error"),
        ("5 * time.Second", "time.Duration"),
        ("len(table) > 0", "bool"),
    ],
)
def test_a_variable_has_the_type_of_its_initializer(initializer, type_):
    old = f"{HELPERS}var V = {initializer}"
    assert rows(old, f"{HELPERS}var V {type_}") == ""
    assert rows(old, f"{HELPERS}var V chan T") == "V type-changed"


@pytest.mark.parametrize(
    "initializer", ["dep.New()", "&dep.V", "table[0]", "table[0].X", "same(1)", "<-dep.C", "new(1 + 2)", "[...]int{1}"]
)
def test_a_type_that_cannot_be_inferred_is_never_a_break(initializer):
    old = f"{HELPERS}var V = {initializer}"
    assert rows(old, f"{old}\nvar W int") == "W added"
    assert rows(old, f"{HELPERS}var V [1]int") == "V undecided"


def test_variables_share_out_the_results_of_a_call():
    assert rows(f"{HELPERS}var V, Err = pair()", f"{HELPERS}var (V *T; Err error)") == ""


def test_a_variable_follows_a_function_of_another_package():
    user = {"lib.go": "var Default = core.New()"}
    old, new = (user | {"internal/core/a.go": f"func New() {result}"} for result in ("int", "string"))
    assert rows(old, new) == "Default type-changed"
