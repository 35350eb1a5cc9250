import pytest

from semver_bot._surfaces.registry import kinds_of
from tests.surfaces.go.support import changes, rows


@pytest.mark.parametrize("kind", kinds_of("go"), ids=lambda kind: kind.id)
def test_each_kind_has_an_example_that_shows_it(kind):
    [change] = changes(kind.before, kind.after)
    assert (change.kind, change.impact) == (kind.id, kind.impact)
    assert change.example


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("func F() {}", "func f() {}", "F removed"),
        ("func f(a int) {}", "func f() {}", ""),
        ("func f() {}", "func Éclair() {}", "Éclair added"),
        ("func F(a, b int) {}", "func F(b int) {}", "F parameter-removed"),
        ("func F(a ...int) {}", "func F() {}", "F parameter-removed"),
        ("func F(a, b []int) {}", "func F(lists ...[]int) {}", "F signature-changed"),
        ("func F(a int, b ...int) {}", "func F(b ...int) {}", "F parameter-removed"),
        ("func F() {}", "func F(int) {}", "F parameter-required"),
        ("func F(a int) {}", "func F(a string, b ...int) {}", "F parameter-required"),
        ("func F(a *bytes.Buffer) {}", "func F(a io.Writer) {}", "F parameter-type-changed"),
        ("func F(a int) {}", "func F(a int64) {}", "F parameter-type-changed"),
        ("func F() {}", "func F() error { return nil }", "F return-type-changed"),
        ("func F() (a, b int)", "func F() (int, int)", ""),
        ("func F() error", "func F() (error)", ""),
        ("func F(f func(a int) error) {}", "func F(g func(int) (err error)) {}", ""),
        ("func F(c chan<- int) {}", "func F(c chan int) {}", "F parameter-type-changed"),
        ("func F(a [4]byte) {}", "const n = 2\nfunc F(a [n * 2]uint8) {}", ""),
        ("const n = 2\nfunc F(a [n]byte) {}", "const n = 3\nfunc F(a [n]byte) {}", "F parameter-type-changed"),
        ("func F(a [dep.N]byte) {}", "func F(a [16]byte) {}", "F undecided"),
        ("func F(a struct{ A int }) {}", "func F(a struct{ A, B int }) {}", "F parameter-type-changed"),
        ("func F(a struct{ A int }) {}", "func F(a struct{ A int `x` }) {}", "F parameter-type-changed"),
        ("func F() struct{ A, b int }", "func F() struct{ A, C, d int }", ""),
        ("func F(a interface{ A(); B() }) {}", "func F(a interface{ B(); A() }) {}", ""),
        ("func F(a interface{ Close() error }) {}", "func F(a interface{ io.Closer }) {}", ""),
        ("func F(a interface{ A() }) {}", "func F(a interface{ A(); B() }) {}", "F parameter-type-changed"),
        ("func F(a interface{ A() }) {}", "func F(a interface{ dep.A }) {}", "F undecided"),
        ("func F(a int) {}", "type number = int\nfunc F(a number) {}", ""),
        ("type any = interface{}\nfunc F(a any) {}", "func F(a any) {}", ""),
        ("func F() {}", "type hook func()\nvar F hook", ""),
        ("func F() {}", "func f() {}\nvar F = f", ""),
        ("func F() {}", "var F = func(int) {}", "F parameter-required"),
        ("func F() {}", "var F = dep.F", "F undecided"),
        ("func F() {}", "var F int", "F kind-changed"),
        ("func F() {}", "type F func()", "F kind-changed"),
    ],
)
def test_functions(old, new, expected):
    assert rows(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("os.FileMode", "fs.FileMode", ""),
        ("dep.Conn", "dep.Pool", "F parameter-type-changed"),
        ("dep.Conn", "other.Conn", "F undecided"),
        ("dep.Conn", "io.Reader", "F parameter-type-changed"),
        ("dep.Reader", "io.Reader", "F undecided"),
        ("dep.List[int]", "dep.List[string]", "F parameter-type-changed"),
        ("dep.ID", "string", "F parameter-type-changed"),
    ],
)
def test_types_of_other_modules(old, new, expected):
    assert rows(f"func F(a {old})", f"func F(a {new})") == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (('"golang.org/x/net/context"', "context.Context"), ('"context"', "context.Context"), ""),
        (('"a.org/go-yaml"', "yaml.Node"), ('y "a.org/go-yaml"', "y.Node"), ""),
        (('"a.org/the-kit-lib"', "kitlib.T"), ('k "a.org/the-kit-lib"', "k.T"), ""),
        (('"a.org/odd"', "even.T"), ('even "a.org/odd"', "even.T"), "F undecided"),
        (('"gopkg.in/yaml.v2"', "yaml.Node"), ('"gopkg.in/yaml.v3"', "yaml.Node"), "F parameter-type-changed"),
        (('"a.org/db/v4/row"', "row.T"), ('"a.org/db/v5/row"', "row.T"), "F parameter-type-changed"),
        (('"io"', "io.Reader"), ('. "io"', "Reader"), ""),
        (('"a.org/x"', "x.T"), ('. "a.org/x"', "T"), ""),
    ],
)
def test_imports(old, new, expected):
    template = "import {}\nfunc F(a {})"
    assert rows(template.format(*old), template.format(*new)) == expected


NUMBER = "type number interface{ ~int | ~float64 }\n"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("~int | ~string", "~string | ~int", ""),
        ("~int | ~string", "~int", "F constraint-tightened"),
        ("~int", "int", "F constraint-tightened"),
        ("int", "~int", "F extended"),
        ("any", "int", "F constraint-tightened"),
        ("~int", "comparable", "F extended"),
        ("~[]int", "comparable", "F constraint-tightened"),
        ("comparable", "cmp.Ordered", "F constraint-tightened"),
        ("number", "cmp.Ordered", "F extended"),
        ("number", "~int | ~float64", ""),
        ("number | ~string", "interface{ number; ~int | ~string }", "F constraint-tightened"),
        ("int", "interface{ number; int | string }", ""),
        ("any", "fmt.Stringer", "F constraint-tightened"),
        ("any", "interface{}", ""),
        ("io.ReadCloser", "io.Reader", "F extended"),
        ("io.Reader", "io.ReadCloser", "F constraint-tightened"),
        ("comparable", "interface{ comparable; String() string }", "F constraint-tightened"),
        ("time.Duration", "~int64", "F extended"),
        ("time.Duration", "fmt.Stringer", "F undecided"),
        ("any", "dep.Number", "F constraint-tightened"),
        ("dep.Number", "any", "F extended"),
        ("dep.Number", "other.Number", "F undecided"),
        ("~int", "dep.Number", "F undecided"),
        ("dep.Number", "~int", "F undecided"),
        ("dep.Number", "comparable", "F undecided"),
        ("dep.Int | dep.Float", "~int | ~float64", "F undecided"),
    ],
)
def test_constraints(old, new, expected):
    assert rows(f"{NUMBER}func F[T {old}](a T) {{}}", f"{NUMBER}func F[T {new}](a T) {{}}") == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("func F(a int) {}", "func F[T any](a T) {}", "F type-parameter-count-changed"),
        ("func F[A, B any](A, B) {}", "func F[B, A any](A, B) {}", "F parameter-type-changed"),
        ("func F[S ~[]E, E any](S) {}", "func F[L ~[]V, V any](L) {}", ""),
        ("type B[T any] struct{}\nfunc (B[T]) M(T) {}", "type B[V any] struct{}\nfunc (B[X]) M(X) {}", ""),
        ("type B[T any] struct{}", "type B[T comparable] struct{}", "B constraint-tightened"),
        (
            "type N interface{ int | uint }\nfunc F[T N]() {}",
            "type N interface{ int }\nfunc F[T N]() {}",
            "N constraint-tightened",
        ),
        (
            "type n interface{ int | uint }\nfunc F[T n]() {}",
            "type n interface{ int }\nfunc F[T n]() {}",
            "F constraint-tightened",
        ),
        (
            "type n interface{ A() }\nfunc F[T n]() {}",
            "type n interface{ A(); B() }\nfunc F[T n]() {}",
            "F constraint-tightened",
        ),
        ("type N interface{ int }", "type N interface{ int | uint }", "N undecided"),
        ("type N interface{ A() }", "type N interface{ A(); comparable }", "N constraint-tightened"),
        (
            "type S[T any] struct{}\nfunc F(S[int]) {}",
            "type M[K, V any] struct{}\ntype S[T any] = M[T, bool]\nfunc F(M[int, bool]) {}",
            "M added",
        ),
        (
            "type B[T any] struct{}\nfunc (B[T]) Map[U any](T) U",
            "type B[T any] struct{}\nfunc (b B[T]) Map[U comparable](T) U",
            "B.Map constraint-tightened",
        ),
        (
            "type b[T any] struct{ V T }\ntype B struct{ b[int] }",
            "type b[T any] struct{ V T }\ntype B struct{ b[uint] }",
            "B.V type-changed",
        ),
    ],
)
def test_generics(old, new, expected):
    assert rows(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new", "message", "example", "parts"),
    [
        ("(a, b, c int)", "(b int)", "`F` no longer takes `a` and `c`.", "lib.F(a, b, c)", ("a", "c")),
        ("(a int)", "(x, y int)", "`F` now takes `y`.", "lib.F(a)", ("y",)),
        ("(int)", "([]byte)", "`F` now takes `arg1` as `[]byte`, not `int`.", "var _ func(int) = lib.F", ("arg1",)),
        ("()", "() (int, error)", "`F` now returns `(int, error)`, not nothing.", "var _ func() = lib.F", ()),
        ("[T any]()", "[T comparable]()", "`F` no longer accepts `[]int` for `T`.", "_ = lib.F[[]int]", ("T",)),
    ],
)
def test_a_change_says_what_happened(old, new, message, example, parts):
    [change] = changes(f"func F{old} {{}}", f"\n\nfunc F{new} {{}}")
    assert (change.message, change.example, change.parts) == (message, example, parts)
    assert (change.path, change.line) == ("lib.go", 4)
