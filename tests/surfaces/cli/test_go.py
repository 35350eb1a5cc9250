import pytest

from tests.surfaces.cli.programs import cobra, go, go_flag, outline, rows, signatures
from tests.surfaces.support import api_of


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('var n uint64; flag.Uint64Var(&n, "a", uint64(0x10 + 010), "")', "--a, -a <integer> (default 24)"),
        ('flag.Duration("a", 120*time.Second, "")', "--a, -a <duration> (default 2m)"),
        ('flag.CommandLine.Bool(`a`, !false, "")', "--a, -a (default true)"),
        ('flag.Float64("a", -1.5, "")', "--a, -a <number> (default -1.5)"),
        ('type level string; flag.String("a", string(level("x\\"")), "")', '--a, -a <text> (default x")'),
        ('flag.String(strings.ToLower(fmt.Sprintf("%s%d", "A", 1)), "", "")', "--a1, -a1 <text>"),
        ('flag.Func("a", "", nil)', "--a, -a <value>"),
        ('flag.Var(new(list), "a", "")', "--a, -a"),
    ],
)
def test_flags(body, expected):
    assert signatures(go_flag(body)) == [expected]


def declare(name):
    return f'flag.Bool({name}, false, "")'


TYPES = """
    type base struct{ prefix string; extra []string }
    type options struct { base; *other; port int }
    func (b *base) add(names ...string) { for _, n := range names { flag.Bool(b.prefix+n, false, "") } }
    func newOptions() (o *options, err error) { o = &options{base: base{"x-", nil}}; return }
    func pair() (string, error) { return "a", nil }
    type names []string
"""


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f'for _, r := range []struct{{ n string }}{{{{"a"}}, {{n: "b"}}}} {{ {declare("r.n")} }}', "--a --b"),
        (f'for n := range map[string]int{{"a": 1}} {{ {declare("n")}; continue }}', "--a"),
        (f'var all []string; all = append(all, []string{{"a", "b"}}[1:]...); {declare("all[0]")}', "--b"),
        (f'm := make(map[string]string); m["k"] = "a"; n, ok := m["k"]; n += "b"; {declare("n")}', "--ab"),
        (f'for _, n := range (names{{"a"}}) {{ {declare("n")} }}', "--a"),
        (f'var n, err = pair(); var x, y = "b", "c"; {declare("n+x")}', "--ab"),
        (f'n := "a"; if n := "b"; n == "c" {{ return }} else {{ {declare("n")} }}; {declare("n")}', "--b --a"),
        (
            f'switch "b" {{ case "a": {declare("`a`")}; case "b", "c": {declare("`b`")}; break; default: return }}',
            "--b",
        ),
        ('var v any = &base{}; switch b := v.(type) { case *options: b.add("o"); case *base: b.add("b") }', "--b"),
        ('o, _ := newOptions(); o.add("a", "b")', "--x-a --x-b"),
        ('var o options; func() { o.add("a") }()', "--a"),
        (f"for i := 0; i < len(os.Args); i++ {{ {declare('os.Args[i]')} }}", "?"),
        (f"var all []string; json.Unmarshal(data, &all); for _, n := range all {{ {declare('n')} }}", "?"),
        ("register(flag.CommandLine)", "?"),
        (f"{declare('`a`')}; if {{", "?"),
    ],
)
def test_control_flow(body, expected):
    assert outline(go_flag(body, TYPES)) == expected


def test_packages_declare_flags_when_they_are_imported():
    files = go_flag("app.Run()", app='import "example.com/m/conf"\nfunc Run() {}')
    files["conf/conf.go"] = f'package conf\nimport "flag"\nvar A = {declare("name")}\nconst name = "a"'
    files["conf/gen.go"] = f'//go:build ignore\n\npackage main\nimport "flag"\nvar B = {declare("`b`")}'
    assert outline(files) == "--a"


def test_flags_may_be_declared_several_calls_away():
    app = 'import "example.com/m/conf"\nfunc Setup() { conf.Register() }'
    conf = f'import "flag"\nfunc Register() {{ {declare("`a`")} }}'
    assert outline(go_flag("app.Setup()", app=app, conf=conf)) == "--a"


def test_structs_that_embed_each_other_end_the_search_for_a_member():
    types = "type a struct { *b }\ntype b struct { *a; name string }"
    assert outline(go_flag(f'x := &a{{}}; x.b = &b{{x, "n"}}; x.missing(); {declare("x.name")}', types)) == "--n"


def test_a_flag_set_is_the_program_or_a_subcommand():
    def main(name, start):
        return go(
            f'import ("flag"; "os")\nfunc main() {{ s := flag.NewFlagSet("{name}", 0); s.Int("a", 1, ""); '
            f"s.Parse(os.Args[{start}:]) }}"
        )

    assert [outline(main("app", 1)), outline(main("tool run", 2))] == ["--a", "run run/--a"]


def test_subcommands_may_be_dispatched_through_a_table():
    run = 'func run(words []string) { s := flag.NewFlagSet("run", 0); s.Int("a", 1, ""); s.Parse(words) }'
    assert outline(go_flag('map[string]func([]string){"run": run}[os.Args[1]](os.Args[2:])', run)) == "run run/--a"


def dispatching(cases, otherwise=""):
    """A program that chooses among nameless sets of flags, given as the flag's name by the words of its `case`."""
    arms = "".join(f'case {words}: run("{flag}", args[1:])\n' for words, flag in cases.items())
    return go(
        'import ("flag"; "os"; "github.com/spf13/cobra")\n'
        'func run(name string, words []string) { s := flag.NewFlagSet("", 0); s.Int(name, 1, ""); s.Parse(words) }\n'
        f"func dispatch(args ...string) {{ switch args[0] {{\n{arms}default: {otherwise}\n}} }}\n"
        "func main() { dispatch(os.Args[1:]...) }"
    )


def test_a_nameless_flag_set_goes_by_the_words_that_choose_it():
    old = dispatching({'"list", "ls"': "all", '"get"': "all"})
    assert outline(old) == "list get list/--all get/--all"
    assert rows(old, dispatching({'"list"': "all", '"get"': "all"})) == ["removed ls"]


def test_a_case_within_a_case_is_a_subcommand_of_a_subcommand():
    nested = (
        'if args[0] == "key" { switch args[1] { case "add": run("a", args[2:]); case "drop": run("b", args[2:]) } }'
    )
    assert outline(dispatching({}, nested)) == "key key/add key/drop key/add/--a key/drop/--b"


def test_subcommands_may_move_to_cobra_one_at_a_time():
    to_cobra = 'root := &cobra.Command{}; root.AddCommand(&cobra.Command{Use: "check"}); root.Execute()'
    assert rows(dispatching({'"get"': "all"}), dispatching({'"get"': "all"}, to_cobra)) == ["added check"]


def test_a_flag_set_that_no_word_chooses_is_no_subcommand_of_cobra():
    assert outline(cobra('s := flag.NewFlagSet("log", 0); s.Int("v", 0, ""); s.Parse(nil)')) == ""


def test_moving_to_pflag_loses_the_single_dash():
    old = go_flag('flag.Int("port", 1, "")')
    new = go('import flag "github.com/spf13/pflag"\nfunc main() { flag.Int("port", 1, ""); flag.Parse() }')
    assert rows(old, new) == ["removed -port"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('root.Flags().StringSliceVarP(&v, "a", "b", []string{"x", "y"}, "")', "--a, -b <value> (default x,y)"),
        ('root.PersistentFlags().CountP("a", "", "")', "--a (inherited)"),
        (
            'f := root.Flags(); f.Int("a", 1, ""); cobra.MarkFlagRequired(f, "a"); root.MarkFlagRequired("b")',
            "--a <integer> (required, default 1)",
        ),
        (
            'root.Flags().Int("a", 1, ""); root.Flag("a").NoOptDefVal = "2"; root.Flag("a").Hidden = true',
            "--a [<integer>] (default 1)",
        ),
        ('s := pflag.NewFlagSet("", 0); s.Bool("a", false, ""); root.Flags().AddFlagSet(s)', "--a"),
        ('s := pflag.NewFlagSet("", 0); root.Flags().AddFlag(s.VarPF(v, "a", "b", ""))', "--a, -b"),
        ('flag.Bool("all", false, ""); root.Flags().AddGoFlagSet(flag.CommandLine)', "--all"),
        ('pflag.Bool("a", false, "")', "--a (inherited)"),
        (
            'root.ValidArgs = []string{"x\\tthe x"}; '
            "root.Args = cobra.MatchAll(cobra.RangeArgs(0, 1), cobra.OnlyValidArgs)",
            "[{x}]",
        ),
        ("root.Args = cobra.MatchAll(cobra.MinimumNArgs(1), check)", "<value>"),
    ],
)
def test_cobra_parameters(body, expected):
    assert signatures(cobra(body)) == [expected]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            'root.AddCommand(&cobra.Command{Use: "a [x]"}); '
            'for _, c := range root.Commands() { c.Flags().Bool(c.Name(), false, "") }',
            "a a/--a",
        ),
        (
            'w := &wrapper{Command: &cobra.Command{}}; w.Use = "a"; w.Flags().Bool("b", false, ""); '
            "root.AddCommand(w.Command)",
            "a a/--b",
        ),
        ('root.AddCommand(&cobra.Command{Use: "a", Aliases: more(), RunE: dep.Run})', "? a a/<args>"),
        ("root.AddCommand(dep.Commands()...)", "?"),
        ("root.Flags().AddFlagSet(dep.Flags())", "?"),
        ("root.Flags().VisitAll(func(f *pflag.Flag) { root.Flags().AddFlag(f) })", "?"),
        ("root.SetGlobalNormalizationFunc(rename)", "?"),
        ("dep.Bind(root, &wrapper{})", "?"),
        ("dep.Bind(root.Flags())", ""),
    ],
)
def test_cobra_structure(body, expected):
    assert outline(cobra(body, "type wrapper struct{ *cobra.Command }")) == expected


def test_commands_register_themselves_in_init():
    uses = 'import "github.com/spf13/cobra"\n'
    files = go(
        'import (. "example.com/m/root"; _ "example.com/m/run")\nfunc main() { app := App{}; app.Start() }',
        root=uses + "var Cmd = &cobra.Command{}\ntype App struct{}\nfunc (App) Start() { Cmd.Execute() }",
        run=uses + 'import "example.com/m/root"\nfunc init() { root.Cmd.AddCommand(&cobra.Command{Use: "run"}) }',
    )
    assert outline(files) == "run"


def test_cobra_marks():
    api = api_of(
        "cli",
        cobra("""
            root.AddCommand(&cobra.Command{Use: "a", Deprecated: "use b instead"})
            root.Flags().Bool("x", false, ""); root.Flags().MarkDeprecated("x", "use --y instead")
            root.Flags().Bool("y", false, ""); root.Flags().Lookup("y").Deprecated = "gone"
        """),
    )
    messages = [api.find(f"tool {name}").deprecation.message for name in ("a", "--x", "--y")]
    assert messages == ["use b instead", "use --y instead", "gone"]
