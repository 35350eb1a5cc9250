"""A command's base is traced only if its head used something that changed."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.surfaces.cli.programs import argparse, commander
from tests.surfaces.support import snapshots_of

GO_MAIN = """package main
import ("flag"; "example.com/m/conf"; _ "example.com/m/plugin")
func main() {
    flag.Int("port", conf.Port, "")
    options{}.declare()
    more()
    flag.Parse()
}
"""
# For each file, its first lines and then, for each declaration, the ways in which it may stand.
GO_FILES = {
    "cmd/tool/options.go": [
        ['package main\nimport "flag"', 'package main; import flag "github.com/spf13/pflag"'],
        ["type options struct{ base }", "type (\n\toptions struct {\n\t\tbase\n\t}\n)", "type options struct{}"],
        ["type base struct{}"],
        ['func (base) declare() { flag.Bool("base", false, "") }', "func (b *base) declare() {}"],
        ['func (o options) declare() { flag.Bool(name, false, "") }', "func (/* ) */ options) declare() {}", ""],
        ['const name = "a"', 'const (other = 1; name = "b")', 'var other, name = 1, "c"', ""],
        ['var _ = flag.Bool("global", false, "")', ""],
        ["func unused() {}", 'func unused() { flag.Bool("unused", false, "") }'],
    ],
    "cmd/tool/more.go": [
        ['package main\nimport "flag"', '//go:build ignore\n\npackage main\nimport "flag"'],
        ['func more() { flag.Bool("more", false, "") }', "func /* { */ more (\n) {}", ""],
    ],
    "conf/conf.go": [
        ["package conf", "package settings"],
        ["const Port = usual", "const Port = 1", "var (\n\tPort = usual + 1\n)"],
        ["const usual = 80", "const (\n\t_ = iota\n\tusual\n)", ""],
    ],
    "plugin/plugin.go": [
        ['package plugin\nimport "flag"'],
        ['func init() { flag.Bool("plugin", false, "") }', 'func\ninit () { flag.Int("plugin", 0, "") }', ""],
    ],
    "go.mod": [["module example.com/m", "module example.com/other"], ["go 1.22", "require example.org/dep v1.0.0"]],
}
PYTHON_FILES = {
    "app/more.py": [
        ["from .conf import NAME", "from .conf import (\n    NAME,\n)", "from .conf import *", "NAME = '--own'"],
        ["def add(parser): parser.add_argument(NAME)", "def add(parser): pass"],
    ],
    "app/conf.py": [["NAME = '--a'", "OTHER = 1; NAME = \\\n    '--b'", ""]],
    "app/conf/__init__.py": [["NAME = '--package'"]],
    "app/unused.py": [["NAME = '--c'", ""]],
}
TYPESCRIPT_FILES = {
    "src/more.ts": [
        ['import { name } from "./conf"', 'import {\n  name, // a\n} from "./conf/index"', 'const name = "--own"'],
        ["export function add(program) { program.option(name) }", "export const add = () => {}"],
    ],
    "src/conf.ts": [['export const name = "--a"', 'const a = "--b"; export { a as name }', ""]],
    "src/conf/index.ts": [['export const name = "--folder"']],
    "src/unused.ts": [['export const name = "--c"', ""]],
}


@st.composite
def edits(draw, choices):
    """Files before and after one of them is written anew, arrives or goes."""
    written = {path: st.tuples(*map(st.sampled_from, lines)).map("\n".join) for path, lines in choices.items()}
    old = draw(st.fixed_dictionaries(written))
    path = draw(st.sampled_from(sorted(choices)))
    without = {other: text for other, text in old.items() if other != path}
    edited = old | {path: draw(written[path])}
    return draw(st.sampled_from([(old, edited), (old, edited), (old, edited), (old, without), (without, old)]))


def assert_same_as_tracing_both(old, new):
    quick, full = (snapshots_of("cli", old, new, exhaustive=exhaustive).changes("base") for exhaustive in (False, True))
    assert quick == full


@settings(max_examples=250, derandomize=True, deadline=None)
@given(edits(GO_FILES))
def test_go(edit):
    assert_same_as_tracing_both(*(files | {"cmd/tool/main.go": GO_MAIN} for files in edit))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(edits(PYTHON_FILES))
def test_python(edit):
    assert_same_as_tracing_both(*(argparse("add(parser)", "from .more import add") | files for files in edit))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(edits(TYPESCRIPT_FILES))
def test_typescript(edit):
    assert_same_as_tracing_both(*(commander('import { add } from "./more"; add(program)') | files for files in edit))
