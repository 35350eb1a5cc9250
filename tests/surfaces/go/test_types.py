import pytest

from tests.surfaces.go.support import changes, rows, short


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("struct{ A int }", "struct{ A int64 }", "T.A type-changed"),
        ("struct{ A int }", 'struct{ A int `json:"a"` }', ""),
        ("struct{ A dep.X }", "struct{ A other.X }", "T.A undecided"),
        ("struct{ A, B int }", "struct{ B, A int }", "T undecided"),
        ("struct{}", "struct{ A int }", "T.A added"),
        ("struct{ A int; _ bool }", "struct{ A, B int; _ bool }", "T.B added"),
        ("struct{ A int }", "struct{ A, b int }", "T unkeyed-field-added"),
        ("struct{ a int }", "struct{ b string }", ""),
        ("struct{ a int }", "struct{ a int; _ [0]func() }", "T comparability-lost"),
        ("struct{ a time.Time }", "struct{ a bytes.Buffer }", "T comparability-lost"),
        ("struct{ a int }", "struct{ a *[]int; b any; c chan []int }", ""),
        ("struct{ a int }", "struct{ a dep.X }", ""),
        ("struct{ a dep.X }", "struct{ a dep.X; b []int }", "T undecided"),
        ("struct{ a int }\nfunc (*T) M() {}", "struct{ a []int }\nfunc (*T) M() {}", "T undecided"),
        ("struct{ a int }\nfunc (T) M() {}", "struct{ a []int }\nfunc (T) M() {}", "T comparability-lost"),
        ("struct{ a u }\ntype u struct{}", "struct{ a u }\ntype u struct{ m map[int]int }", "T comparability-lost"),
        ("[2]u\ntype u struct{}", "[2]u\ntype u struct{ f func() }", "u comparability-lost"),
        ("struct{ A func() }", "struct{ a func() }\nfunc (T) A() {}", "T.A kind-changed"),
        ("struct{ a func() }\nfunc (T) A() {}", "struct{ A func() }", "T.A kind-changed"),
        ("struct{ A int }", "interface{ B() }", "T kind-changed"),
        ("interface{ A() }", "func()", "T kind-changed"),
        ("int", "string", "T type-changed"),
        ("int32", "int64", "T undecided"),
        ("int64", "int32", "T type-changed"),
        ("int", "uint64", "T type-changed"),
        ("<-chan int", "chan int", "T extended"),
        ("chan int", "<-chan int", "T type-changed"),
        ("func(int)", "func(int) error", "T type-changed"),
        ("[]int", "u\ntype u []int", ""),
        ("struct{ A int }", "u\ntype u struct{ A int }", ""),
        ("dep.A", "dep.B", "T undecided"),
        ("dep.A\nfunc (T) M() {}", "dep.A", "T.M removed"),
        ("time.Duration", "int64", ""),
        ("func(*o)\ntype o struct{ A int }", "func(*o)\ntype o struct{ B int }", ""),
        ("func(*o)\ntype o struct{}", "interface{ apply(*o) }\ntype o struct{}", "T undecided"),
        ("func(*O)\ntype O struct{}", "interface{ apply(*O) }\ntype O struct{}", "T kind-changed"),
        ("T", "U\ntype U T", "U added"),
    ],
)
def test_definitions(old, new, expected):
    assert rows(f"type T {old}", f"type T {new}") == expected


PARTS = """type A struct{ a int }
func (A) M() {}
type b struct{ X int }
func (*b) M() {}
"""


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("A", "", "T.A removed"),
        ("b", "", "T.M removed, T.X removed"),
        ("A", "A; b", "T.M removed, T.X added"),
        ("*b", "b", "T.M receiver-changed"),
        ("b", "*b", "T.M extended"),
        ("A", "*A", "T.A type-changed"),
        ("b", "b; *T", "T.T added"),
        ("b", "b; X int", ""),
        ("b", "b; X string", "T.X type-changed"),
        ("sync.Mutex", "mu sync.Mutex", "T.Mutex removed"),
        ("io.ReadCloser", "ReadCloser io.ReadCloser", "T.Close removed, T.Read removed"),
        ("dep.Base", "Base dep.Base", "T base-removed"),
        ("dep.Base", "other.Base", "T undecided, T.Base undecided"),
        ("dep.Base", "", "T.Base removed"),
        ("dep.Base; X int", "dep.Base", "T.X removed"),
        ("b", "dep.Base", "T.Base added, T.M undecided, T.X undecided"),
        ("error", "", "T.Error removed"),
    ],
)
def test_embedding(old, new, expected):
    assert rows(*(f"{PARTS}type T struct {{ private int; {fields} }}" for fields in (old, new))) == expected


def test_literals_name_promoted_fields_from_go_1_27():
    old, new = "type T struct{ X, y int }", "type T struct{ u }\ntype u struct{ X int }"
    newer = {"go.mod": "module example.com/lib\ngo 1.27\n"}
    assert rows(old, new) == "T.X field-promoted"
    assert rows(newer | {"a.go": old}, newer | {"a.go": new}) == ""


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("A(); B()", "A()", "I.B removed"),
        ("A()", "A(int)", "I.A parameter-required"),
        ("", "A()", "I.A member-required"),
        ("io.Reader", "io.ReadCloser", "I.Close member-required"),
        ("error", "Error() string", ""),
        ("io.Reader; io.ReadCloser", "io.ReadCloser", ""),
        ("A(); seal()", "A()", ""),
        ("A(); seal()", "A(); lock()", ""),
        ("A(); seal()", "seal()", "I.A removed"),
        ("A()", "A(); dep.I", "I member-required"),
        ("seal()", "seal(); dep.I", "I extended"),
        ("A()", "dep.I", "I undecided, I.A undecided"),
        ("dep.I", "A()", "I undecided, I.A undecided"),
        ("dep.I; A()", "A()", "I base-removed"),
        ("dep.I; A()", "dep.I", "I.A removed"),
        ("dep.I", "dep.I; A()", "I.A member-required"),
        ("I", "I; A()", "I.A member-required"),
    ],
)
def test_interfaces(old, new, expected):
    assert rows(f"type I interface{{ {old} }}", f"type I interface{{ {new} }}") == expected


SEALED = "type I interface{ Run(); seal() }\n"
GROWN = "type I interface{ Run(); Stop(); seal() }\n"
BASE = "type B struct{}\nfunc (B) seal() {}\n"
RUN, STOP = "func (B) Run() {}\n", "func (B) Stop() {}\n"
FAMILY = "type J interface{ Stop(); seal() }\n"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (SEALED + BASE, GROWN + BASE + STOP, "B.Stop added, I.Stop added"),
        (SEALED + BASE + RUN, GROWN + BASE + RUN, "I.Stop member-required"),
        (SEALED + BASE, "type I interface{ Run(); seal(); lock() }\n" + BASE, "I made-final"),
        (SEALED + BASE, SEALED + "type B struct{}", "B base-removed"),
        (
            SEALED + FAMILY + BASE + STOP,
            "type I interface{ Run(); Go(); seal() }\n" + FAMILY + BASE + STOP,
            "I.Go added",
        ),
        (SEALED + BASE + RUN, SEALED + "type B struct{}\n" + RUN, "B base-removed"),
        (SEALED + BASE + RUN, SEALED + BASE.replace("(B)", "(*B)") + RUN, "B base-removed"),
        (
            "type i interface{ seal() }\nfunc F(i)\n" + BASE,
            "type i interface{ seal() }\nfunc F(i)\ntype B struct{}",
            "B base-removed",
        ),
        (SEALED + BASE + RUN, SEALED + BASE, "B.Run removed"),
        (SEALED + BASE + RUN, (SEALED + BASE).replace("seal", "lock") + RUN, ""),
    ],
)
def test_sealed_interfaces(old, new, expected):
    assert rows(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("type A = int", "type A = int64", "A type-changed"),
        ("type A = dep.T", "type A = other.T", "A undecided"),
        ("type A = dep.T", "type A dep.T", "A type-changed"),
        ("type A int\nfunc F(A) {}", "type A = int\nfunc F(int) {}", ""),
        ("type A int\nfunc (A) M() {}", "type A = int", "A.M removed"),
        ("type A int\nfunc (A) M() {}", "type A = dep.A", "A undecided, A.M undecided"),
        ("type A int\ntype B = A", "type A = B\ntype B int", ""),
        ("type A int\ntype B = A", "type A int\ntype B int", "B type-changed"),
        ("type A int\ntype B = A", "type A int", "B removed"),
        ("type A int\ntype B = A\nfunc (A) M() {}", "type A int\ntype B = A\nfunc (B) M() {}", ""),
        ("type A int\ntype b = A\nfunc (b) M() {}", "type A int\ntype b int\nfunc (b) M() {}", "A.M removed"),
        ("type A int\nfunc F(A) {}", "type B int\nfunc F(B) {}", "A removed, B added"),
        ("type A int\ntype B int\nfunc F(A) {}", "type B int\nfunc F(B) {}", "A removed, F parameter-type-changed"),
        ("type A = a\ntype a struct{ X int }", "type A struct{ X int }", ""),
        ("type A struct{ X int }\nfunc (A) M() {}", "", "A removed"),
    ],
)
def test_aliases_and_renames(old, new, expected):
    assert rows(old, new) == expected


TIMER = "type timer struct{ n int }\nfunc (*timer) Stop() {}\n"
BARE = "type timer struct{ n int }\n"
CLOCK = TIMER.replace("timer", "clock")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (TIMER + "var V map[string][]*timer", BARE + "var V map[string][]*timer", "timer.Stop removed"),
        (TIMER + "type T struct{ t *timer }", BARE + "type T struct{ t *timer }", ""),
        (TIMER + "func F(*timer)", BARE + "func F(*timer)", ""),
        (TIMER + "func F() *timer", CLOCK + "func F() *clock", ""),
        (TIMER + "func F() *timer", "type clock struct{}\nfunc F() *clock", "timer.Stop removed"),
        (TIMER + "func F() *timer", "type Timer interface{ Stop() }\nfunc F() Timer", "Timer added"),
        (TIMER + "func F() *timer", "func F() *dep.Timer", "timer.Stop undecided"),
        (
            TIMER + "func F() *timer\nfunc G(*timer)",
            TIMER + CLOCK + "func F() *clock\nfunc G(*timer)",
            "F return-type-changed",
        ),
        ("type t struct{}\nfunc F() *t", "type t struct{ a []int }\nfunc F() *t", ""),
        ("type t struct{}\nfunc F() t", "type t struct{ a []int }\nfunc F() t", "t comparability-lost"),
        ("type t int\nfunc F(t)", "type t string\nfunc F(t)", "t type-changed"),
        ("type i interface{ A() }\nfunc F(i)", "type i interface{ A(); B() }\nfunc F(i)", "i.B member-required"),
        ("type i interface{ A(); B() }\nfunc F(i)", "type i interface{ A() }\nfunc F(i)", ""),
        ("type i interface{ A() }\nfunc F() i", "type i interface{ A(); B() }\nfunc F() i", "i.B added"),
        ("type i interface{ A(); B() }\nfunc F() i", "type i interface{ A() }\nfunc F() i", "i.B removed"),
        (
            "type t[T any] struct{ Next *t[[]T]; A int }\nfunc F() t[int]",
            "type t[T any] struct{ Next *t[[]T] }\nfunc F() t[int]",
            "t.A removed",
        ),
        (TIMER + "func F() *timer", TIMER.replace("timer", "Timer") + "func F() *Timer", "Timer added"),
    ],
)
def test_types_that_callers_cannot_name(old, new, expected):
    assert rows(old, new) == expected


def test_a_member_with_several_paths_is_one_change():
    users = {
        "lib.go": "type Client = core.Client\nfunc New() *core.Client",
        "sub/sub.go": "type Pool struct{ *core.Client }",
    }
    core = "type Client struct{}\n"
    old, new = (users | {"internal/core/a.go": text} for text in (core + "func (*Client) Ping() {}", core))
    [change] = changes(old, new)
    assert [short(path) for path in change.paths] == ["Client.Ping", "sub.Pool.Ping"]
    assert (change.owner, change.before, change.after) == ("Client", "func (*Client) Ping()", None)
    assert (change.path, change.line) == ("internal/core/a.go", 3)


def test_types_that_drop_the_same_embedding_are_changes_of_their_own():
    old = "type b struct{ X int }\ntype S struct{ b }\ntype T struct{ b }"
    assert rows(old, old.replace("{ b }", "{}")) == "S.X removed, T.X removed"


def test_comparability_is_followed_across_packages():
    holder = {"lib.go": "type Key struct{ id core.ID }"}
    old, new = (holder | {"internal/core/a.go": f"type ID {each}"} for each in ("[4]byte", "[]byte"))
    assert rows(old, new) == "Key comparability-lost"
