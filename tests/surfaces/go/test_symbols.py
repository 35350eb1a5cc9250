import pytest

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._surfaces.go.api import GoApi
from semver_bot._surfaces.go.resolving.standard import STUBS
from semver_bot._surfaces.interface import Settings
from tests.surfaces.go.support import api, module, short
from tests.surfaces.support import api_of, tree_of

LIBRARY = {
    "lib.go": """const Version = "1.0"
type Level int
const Info Level = iota
type Number interface{ ~int | ~uint }
type Mux[T ~int] struct {
    Routes map[string]chan<- T
    base
}
type base struct{}
func (*base) Close(force bool) (n int, err error)
type Client = core.Client
type Severity = Level
func Start(o *options) *timer
type options struct{ Wait int }
type timer struct{}
func (timer) Stop()
func Raw() core.Conn
// @internal
func Hidden()
""",
    "a_windows.go": "var Fd uintptr",
    "a_linux.go": "var Fd int",
    "internal/core/a.go": "type Client struct{ Name string }\ntype Conn struct{ ID int }\ntype Spare int\nfunc F()",
}
SIGNATURES = {
    "lib": "package lib",
    "Client": "type Client = core.Client",
    "Client.Name": "Name string",
    "Fd": "var Fd int; var Fd uintptr",
    "Info": "const Info Level = 0",
    "Level": "type Level int",
    "Mux": "type Mux[T ~int] struct",
    "Mux.Close": "func (*Mux) Close(force bool) (int, error)",
    "Mux.Routes": "Routes map[string]chan<- T",
    "Number": "type Number interface{ ~int | ~uint }",
    "Raw": "func Raw() core.Conn",
    "Severity": "type Severity = Level",
    "Start": "func Start(o *options) *timer",
    "Version": "const Version",
    "internal/core.Conn": "type Conn struct",
    "internal/core.Conn.ID": "ID int",
    "timer": "type timer struct",
    "timer.Stop": "func (timer) Stop()",
}


def test_every_public_symbol_is_listed_once_and_can_be_found():
    library = api(LIBRARY)
    symbols = list(library.symbols())
    assert sorted((short(symbol.name), symbol.signature) for symbol in symbols) == sorted(SIGNATURES.items())
    assert [library.find(symbol.name) for symbol in symbols] == symbols


@pytest.mark.parametrize(
    "name",
    [
        ".Hidden",
        ".options",
        ".Mux.base",
        ".Mux.Gone",
        ".Gone",
        "/internal/core",
        "/internal/core.F",
        "/internal/core.Spare",
    ],
)
def test_what_is_not_public_is_not_found(name):
    assert api(LIBRARY).find(f"example.com/lib{name}") is None


def test_a_release_with_no_go_mod_answers_to_later_names():
    release = api({"go.mod": None, "lib.go": "func F()", "sub/a.go": "func G()"})
    assert release.find("example.com/lib/sub.G").signature == "func G()"
    assert release.find("example.com/lib.F").signature == "func F()"
    assert release.find("example.com/lib.G") is None


def test_a_deprecated_module_is_found_without_a_root_package():
    library = api({"go.mod": "// Deprecated: gone.\nmodule example.com/lib", "sub/a.go": "func G()"})
    assert library.find("example.com/lib").deprecation.message == "gone."


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("func F(io.Reader, sub.T) map[dep.K][]*other.V", {"F": ("example.org/dep.K", "example.org/other.V")}),
        ("type c = dep.Conn\nvar V c", {"V": ("example.org/dep.Conn",)}),
        ("type T struct{ A dep.A; b dep.B }", {"T.A": ("example.org/dep.A",)}),
        ("type T = dep.T", {"T": ("example.org/dep.T",)}),
        ("type T interface{ dep.I }", {"T": ("example.org/dep.I",)}),
        ("func F[T dep.Number]()", {"F": ("example.org/dep.Number",)}),
        ("func F() struct{ a dep.A }", {}),
        ("func F() { dep.Run() }", {}),
    ],
)
def test_foreign_types(source, expected):
    assert {short(s.name): s.foreign_types for s in api(source).symbols() if s.foreign_types} == expected


def test_the_other_modules_of_a_repository_are_not_foreign():
    files = {"sub/go.mod": "module example.com/lib/sub", "sub/a.go": 'import "example.com/lib"\nvar V lib.T'}
    nested = GoApi(tree_of(module(files)).subtree("sub"), Settings(), Cache())
    assert nested.find("example.com/lib/sub.V").foreign_types == ()


@pytest.mark.parametrize("import_path", STUBS)
def test_the_stubs_of_the_standard_library_parse(import_path):
    source = f"package stub\n{STUBS[import_path]}"
    assert api_of("go", module({"a.go": source})).changes_since(api(""))


USED = """type Mux struct {
    Base
    Routes []Route
}
type Base struct{}
func (Base) Log() {}
type Route struct{ Path string }
func New() (*Mux, error)
func (m *Mux) With() *Mux
type Client = core.Client
var Default *Mux
"""


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("m, _ := lib.New(); m.With().Log()", "Base.Log Mux.With New"),
        ("var m lib.Mux; f := m.With; f().Log()", "Base.Log Mux Mux.With"),
        ("m := &lib.Mux{}; for _, r := range m.Routes { _ = r.Path }", "Mux Mux.Routes Route.Path"),
        ("rs := lib.Default.Routes; _ = rs[0].Path", "Default Mux.Routes Route.Path"),
        ('_ = []lib.Route{{Path: "/"}}', "Route Route.Path"),
        ("_ = (*lib.Mux).With", "Mux Mux.With"),
        ("func(c *lib.Client) { c.Ping() }(nil)", "Client Client.Ping"),
        ("local().Log()", "Base.Log"),
        ("global.Log()", "Base.Log"),
        ("lib := other(); lib.New()", ""),
        ("{ m := lib.Default; _ = m }; m.With()", "Default"),
        ('_ = "lib.New()" // lib.New()', ""),
        ("lib.Missing(); lib.Default.missing()", "Default"),
    ],
)
def test_uses(body, expected):
    caller = (
        f'package main\nimport "example.com/lib"\nfunc main() {{ {body}\n}}\nfunc local() *lib.Mux\nvar global lib.Mux'
    )
    core = "type Client struct{}\nfunc (Client) Ping() {}"
    uses = api({"lib.go": USED, "internal/core/a.go": core, "examples/main.go": caller}).uses("examples/main.go")
    assert " ".join(short(use.symbol) for use in uses if use.line == 3) == expected


@pytest.mark.parametrize(
    "caller",
    [
        'package lib_test\nimport l "example.com/lib"\nvar _ = l.F',
        'package lib_test\nimport . "example.com/lib"\nvar _ = F',
        "package lib\n\nvar _ = F",
    ],
)
def test_uses_by_any_name(caller):
    uses = api({"lib.go": "func F()", "a_test.go": caller}).uses("a_test.go")
    assert [(short(use.symbol), use.line) for use in uses if use.line > 2] == [("F", 3)]


def test_an_import_uses_its_package_and_other_languages_nothing():
    library = api({"sub/a.go": "func F()", "examples/a.go": 'import (_ "example.com/lib/sub"; "io")', "a.py": ""})
    assert [use.symbol for use in library.uses("examples/a.go")] == ["example.com/lib/sub"]
    assert library.uses("a.py") == []


def test_a_caller_past_the_nesting_limit_is_unreadable():
    with pytest.raises(Unreadable, match="nesting"):
        api({"examples/a.go": f"func f() {{ x := {'(' * 300}1{')' * 300} }}"}).uses("examples/a.go")
