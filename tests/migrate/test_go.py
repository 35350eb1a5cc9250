from textwrap import dedent

import pytest


def module(source, path="example.com/lib", **packages):
    files = {f"{name}/{name}.go": f"package {name}\n{dedent(text)}" for name, text in packages.items()}
    return {"go.mod": f"module {path}\n", "lib.go": f"package lib\n{dedent(source)}", **files}


def caller(**files):
    return {"go.mod": "module example.com/app\n"} | {
        f"{name.replace('__', '/')}.go": text for name, text in files.items()
    }


OLD = module(
    """
    type Pool struct{ Size, Spare int }
    func (p *Pool) Grab(n int) {}
    func (p *Pool) Drain() {}
    type Store interface{ Get() }
    type Conn struct{}
    const Max = 1
    var Debug = false
    func New() *Pool { return nil }
    func Gone() {}
    func Open(host string, more ...int) string { return host }
    func Swap(a, b int) {}
    func Wide(n int) {}
    func Shift(text string) {}
    func ReadAll(text string) {}
    func Send(to string) {}
    func Dial(host string) {}
    func Count() int { return 0 }
    func Wait(seconds int) {}
    func Name(name string) {}
    """,
    legacy="func Run() {}",
)
NEW_SOURCE = """
    import ("io"; "example.com/lib/text")
    type Pool struct{ Size int }
    func (p *Pool) Acquire(n int) {}
    // Deprecated: Use Acquire.
    func (p *Pool) Grab(n int) { p.Acquire(n) }
    type Store interface{ Get(); Put() }
    type Link struct{}
    // Deprecated: Use Link.
    type Conn = Link
    const Limit = 1
    // Deprecated: Use Limit.
    const Max = Limit
    var Verbose = false
    // Deprecated: Use Verbose.
    var Debug = Verbose
    func New() *Pool { return nil }
    func Connect(host string, more ...int) string { return host }
    // Deprecated: Use Connect.
    func Open(host string, more ...int) string { return Connect(host, more...) }
    func Pair(a, b int) {}
    // Deprecated: Use Pair.
    func Swap(a, b int) { Pair(b, a) }
    func Any(n any) {}
    // Deprecated: Use Any.
    func Wide(n int) { Any(n) }
    // Deprecated: Use text.Shift.
    func Shift(s string) { text.Shift(s) }
    // Deprecated: Use io.ReadAll.
    func ReadAll(text string) { io.ReadAll(text) }
    func Send(to string, retries int) {}
    func Dial(host string, options ...int) {}
    func Count() (int, error) { return 0, nil }
    func Wait(seconds int64) {}
    func Name(name int) {}
"""
NEW = module(NEW_SOURCE, text="func Shift(s string) {}")


def test_just_the_lines_that_are_hit(upgrade):
    files = caller(
        main="""
            package main
            import (
                "example.com/app/inner"
                "example.com/lib"
                _ "example.com/lib/legacy" // breaking
            )
            type memory struct{}
            func (memory) Get() {}
            var _ lib.Store = memory{} // breaking
            type holder struct{ pool *lib.Pool }
            func main() {
                lib.Gone() // breaking
                lib.New().Drain() // breaking
                inner.Pool().Drain() // breaking
                _ = lib.Pool{
                    Size: 1,
                    Spare: 1, // breaking
                }
                lib.Swap(1, 2) // deprecation
                lib.Send("a") // breaking
                lib.Dial("a")
                lib.Count()
                n := lib.Count() // breaking
                lib.Wait(1) // notice
                var seconds int
                lib.Wait(seconds) // breaking
                lib.Name("a") // breaking
            }
            func shadows(lib other) { lib.Gone() }
        """,
        holder="package main\nfunc (h holder) close() {\nh.pool.Drain() // breaking\nother.Drain()\n}",
        inner__inner='package inner\nimport l "example.com/lib"\nfunc Pool() *l.Pool { return nil }',
        vendor__x__x='package x\nimport "example.com/lib"\nvar _ = lib.Gone',
    )
    upgrade(OLD, NEW, files).assert_hits_as_marked()


def source(imports, body):
    return f"package main\n\nimport {imports}\n\nfunc main() {{\n\t{body}\n}}\n"


LIB = '"example.com/lib"'


@pytest.mark.parametrize(
    ("body", "imports", "after"),
    [
        ('f(lib.Open, lib.Max, "é", lib.Conn{})', LIB, 'f(lib.Connect, lib.Limit, "é", lib.Link{})'),
        ("lib.New().Grab(1)", LIB, "lib.New().Acquire(1)"),
        ("lib.Shift(a)", '"example.com/lib/text"', "text.Shift(a)"),
        ("lib.Shift(text)", 'textpkg "example.com/lib/text"', "textpkg.Shift(text)"),
        ("lib.ReadAll(lib.New())", f'"io"\nimport {LIB}', "io.ReadAll(lib.New())"),
        *((body, LIB, body) for body in ("lib.Swap(1, 2)", "lib.Wide(1)", "lib.Debug = true", "f(lib.ReadAll)")),
        ("var _ struct{ lib.Conn }", LIB, "var _ struct{ lib.Conn }"),
    ],
)
def test_only_an_alias_or_the_same_arguments_are_rewritten(upgrade, body, imports, after):
    assert upgrade(OLD, NEW, caller(main=source(LIB, body))).written("main.go").decode() == source(imports, after)


def test_an_import_that_is_there_serves_and_a_spent_one_goes(upgrade):
    before = source(f'(\n\t"io"\n\t{LIB}\n)', "lib.ReadAll(io.EOF)")
    after = source('(\n\t"io"\n)', "io.ReadAll(io.EOF)")
    assert upgrade(OLD, NEW, caller(main=before)).written("main.go").decode() == after


@pytest.mark.parametrize("path", ["example.com/lib/v2", "example.org/moved"])
def test_a_new_import_path_is_written_and_what_still_breaks_is_reported(upgrade, path):
    new = module(NEW_SOURCE.replace("example.com/lib", path), path, text="func Shift(s string) {}")
    migration = upgrade(OLD, new, caller(main=source(LIB, "lib.Gone(); lib.Shift(a)")))
    assert migration.steps()["example.com/lib"]["replacement"] == path
    assert migration.written("main.go").decode() == source(
        f'"{path}/text"\nimport "{path}"', "lib.Gone(); text.Shift(a)"
    )
    assert [hit["symbol"] for hit in migration.report()["hits"]] == ["example.com/lib.Gone"]


def test_the_guide_quotes_a_deprecation_that_it_cannot_carry_out(upgrade):
    step = upgrade(OLD, NEW, {}).steps()["example.com/lib.Swap"]
    assert (step["replacement"], step["automatic"], step["advice"]) == ("example.com/lib.Pair", False, "Use Pair.")


@pytest.mark.parametrize(
    ("new", "line"),
    [
        ("func F(a any) int { return 0 }", "lib.F(1)"),
        ("func F(a error) int { return 0 }", "lib.F(1) // notice"),
        ("func F(a string) int { return 0 }", "lib.F(1) // breaking"),
        ("func F(a int, more ...int) int { return 0 }", "_ = lib.F // notice"),
        ("func F(a int) (int, error) { return 0, nil }", "var n = lib.F(1) // breaking"),
        ("func F(a int) (int, error) { return 0, nil }", "g(lib.F(1), 2) // breaking"),
        ("func F(a int) (int, error) { return 0, nil }", "g(lib.F(1)) // notice"),
    ],
)
def test_a_changed_signature_is_a_break_only_where_that_is_plain(upgrade, new, line):
    old = module("func F(a int) int { return 0 }")
    upgrade(old, module(new), caller(main=source(LIB, line))).assert_hits_as_marked()
