import argparse as real_argparse
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semver_bot._surfaces.registry import kinds_of
from tests.surfaces.cli.programs import argparse, cobra, go, go_flag, python, rows
from tests.surfaces.support import breaks, compare


def declaring(*arguments):
    return argparse("\n".join(f"parser.add_argument({each})" for each in arguments if each))


@pytest.mark.parametrize("kind", kinds_of("cli"), ids=lambda kind: kind.id)
def test_each_kind_has_a_true_example(kind):
    def project(source):
        return (
            cobra(f'{source}\nroot.AddCommand(&cobra.Command{{Use: "run"}})')
            if "cobra" in kind.reason
            else argparse(source)
        )

    assert [change.kind for change in compare("cli", project(kind.before), project(kind.after))] == [kind.id]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("'--a', choices=['x']", "", ["removed --a"]),
        ("", "'--a'", ["added --a"]),
        ("", "'--a', required=True", ["input-required --a"]),
        ("'--a', required=True", "'--a', default=1", ["extended --a"]),
        ("'-a', '--all'", "'--all'", ["removed -a"]),
        ("'-a'", "'-a', '--all'", ["extended -a"]),
        ("'--old'", "'--new', '--old', dest='x', help='Hi', metavar='X'", ["extended --old"]),
        ("'--out'", "'--output'", ["added --output", "undecided --out"]),
        ("'--a', nargs='+'", "'--a'", ["value-count-changed --a"]),
        ("'--a', default=1", "'--a', action='store_true'", ["value-count-changed --a"]),
        ("'--a', action='store_true'", "'--a', nargs='?', default='x'", ["extended --a"]),
        ("'--no-a', action='store_true'", "'--no-a', action='store_false', dest='a', default=True", []),
        ("'--a', action='store_true'", "'--a', action='store_false'", ["default-changed --a"]),
        ("'--a', choices=['x']", "'--a', choices=['y'], type=lambda old: 'y'", ["undecided --a"]),
        ("'--a', choices=['x', 'y'], type=main", "'--a', choices=['y'], type=main", ["choice-removed --a"]),
        ("'--a', choices=['x', 'X']", "'--a', choices=['x'], type=str.lower", []),
        ("'--a'", "'--a', type=main", []),
        ("'--a'", "'--a', choices=['x']", ["choice-removed --a"]),
        ("'--a', choices=['x']", "'--a'", ["extended --a"]),
        ("'--a', choices=['x', 'y']", "'--a', choices=('y', 'x')", []),
        ("'--a', choices=['x']", "'--a', choices=find()", ["undecided --a"]),
        ("'--a', type=float", "'--a', type=int", ["parameter-type-changed --a"]),
        ("'--a', type=int", "'--a', type=float", []),
        ("'--a', default='80'", "'--a', default=80.0", []),
        ("'--a', default=[1]", "'--a', default=[1, 2]", ["default-changed --a"]),
        ("'--a'", "'--a', default=1", ["undecided --a"]),
        ("'--a', default=1", "'--a', default=guess()", ["undecided --a"]),
        ("'--a'", "'--a', deprecated=True", ["deprecated --a"]),
        ("'--a'", "'--a', help='@internal'", ["made-internal --a"]),
        ("'--a', help='@internal'", "'--b', help='@internal'", []),
        ("'-h', '--help', action='help'", "", []),
        ("", "'-h', '--help', action='help'", []),
        ("'source'", "'path'", []),
        ("'a'", "", ["removed <a>"]),
        ("", "'a'", ["input-required"]),
        ("", "'a', nargs='?'", ["extended"]),
        ("'a', nargs='*'", "'a', nargs='?'", ["value-count-changed"]),
        ("'a', nargs='?', default=1", "'b', nargs='?', default=2", ["default-changed <a>"]),
        ("'a'", "'a', nargs=count()", ["undecided"]),
        ("'--a'", "name()", ["undecided --a"]),
        ("name()", "'--a', required=True", ["undecided --a"]),
    ],
)
def test_one_parameter(old, new, expected):
    assert rows(declaring(old), declaring(new)) == expected


def test_a_short_form_that_outlives_its_option_is_one_removal():
    assert breaks(compare("cli", declaring("'--a', '-x', default=1", "'--b'"), declaring("'--b', '-x'"))) == [
        ("tool --a", "removed")
    ]


def test_two_switches_may_become_a_pair():
    old = declaring("'--a', action='store_true'", "'--no-a', action='store_true'")
    assert rows(old, declaring("'--a', action=argparse.BooleanOptionalAction, default=True")) == []


def exclusive(names, *others, required=False):
    group = f"group = parser.add_mutually_exclusive_group(required={required})"
    members = (f"group.add_argument('--{name}')" for name in names)
    return argparse("\n".join([group, *members, *(f"parser.add_argument({each})" for each in others)]))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (exclusive("ab", "'--c'"), exclusive("abc"), ["options-conflict --c"]),
        (exclusive("ab"), exclusive("bac"), ["added --c"]),
        (exclusive("a"), exclusive("ab"), ["added --b"]),
        (exclusive("ab"), exclusive("a", "'--b'"), []),
        (exclusive("ab"), exclusive("ab", required=True), ["input-required"]),
        (exclusive("ab", required=True), exclusive("abc", required=True), ["added --c"]),
        (exclusive("", "'--a', required=True"), exclusive("ab", required=True), ["extended --a", "added --b"]),
        (exclusive("ab", required=True), exclusive("a", "'--b'", required=True), ["input-required"]),
    ],
)
def test_options_that_exclude_each_other(old, new, expected):
    assert rows(old, new) == expected


def subcommands(*calls, settings=""):
    return argparse(
        "\n".join([f"sub = parser.add_subparsers({settings})", *(f"sub.add_parser{call}" for call in calls)])
    )


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (subcommands("('a').add_argument('--x')"), subcommands(), ["removed a"]),
        (subcommands(), subcommands("('a').add_argument('x')"), ["added a"]),
        (subcommands("('a', aliases=['b'])"), subcommands("('a')"), ["removed b"]),
        (subcommands("('a')"), subcommands("('a', deprecated=True)"), ["deprecated a"]),
        (subcommands("('a')"), subcommands("('a', help='@internal')"), ["made-internal a"]),
        (subcommands("('a', help='@internal')"), subcommands(), []),
        (subcommands("('a')"), subcommands("('a')", settings="required=True"), ["input-required"]),
        (subcommands("('a')"), subcommands("(name())"), ["undecided a"]),
        (declaring("'--a'"), python("import fire\ndef main(): fire.Fire()"), ["undecided --a"]),
        (go_flag('flag.Bool("a", false, "")'), go("func main() {}"), ["removed --a"]),
    ],
)
def test_commands(old, new, expected):
    assert rows(old, new) == expected


def test_a_library_hides_a_removal_only_if_its_call_is_new():
    plain, completing = "parser.add_argument('--a')", "import dep; dep.complete(parser)"
    assert rows(argparse(f"{plain}\n{completing}"), argparse(completing)) == ["removed --a"]
    assert rows(argparse(plain), argparse(completing)) == ["undecided --a"]
    assert rows(
        argparse(f"{plain}\nimport dep; dep.add(parser, ['--b'])"),
        argparse("import dep; dep.add(parser, ['--a', '--b'])"),
    ) == ["undecided --a"]


RUN = 'run := &cobra.Command{Use: "run"}\nroot.AddCommand(run)\n'
TWO = 'run.Flags().Bool("a", false, ""); run.Flags().Bool("b", false, "")\n'


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('root.PersistentFlags().Int("a", 1, "")', "", ["removed --a"]),
        ('root.PersistentFlags().Int("a", 1, "")', 'run.Flags().Int("a", 1, "")', ["undecided --a"]),
        (
            'run.Flags().Int("a", 1, "")',
            'root.PersistentFlags().Int("a", 2, "")',
            ["default-changed run --a", "added --a"],
        ),
        ('run.Flags().String("a", "text", "")', 'run.Flags().String("a", "", "")', ["undecided run --a"]),
        (TWO, TWO + 'run.MarkFlagsMutuallyExclusive("a", "b")', ["options-conflict run --b"]),
        (TWO, TWO + 'run.MarkFlagsOneRequired("a", "b")', ["input-required run"]),
        (TWO, TWO + 'if dep.Odd() { run.MarkFlagsOneRequired("a", "b") }; run.MarkFlagsOneRequired(dep.All...)', []),
        ("", "run.Args = cobra.NoArgs", []),
        ("run.Args = cobra.MaximumNArgs(1)", "run.Args = cobra.ExactArgs(1)", ["input-required run"]),
        ("run.Args = cobra.MaximumNArgs(1)", "", ["undecided run"]),
        (
            "run.Run = func(c *cobra.Command, a []string) { use(a[0]) }",
            "run.Args = cobra.ExactArgs(1)",
            ["undecided run"],
        ),
        ("run.Run = func(c *cobra.Command, a []string) {}", "run.Args = cobra.ExactArgs(1)", ["input-required run"]),
    ],
)
def test_inherited_flags_and_undeclared_arguments(old, new, expected):
    assert rows(cobra(RUN + old), cobra(RUN + new)) == expected


def test_a_subcommand_from_a_library_hides_a_removal_only_if_it_is_new():
    borrowed = "root.AddCommand(dep.Version())"
    assert rows(cobra(RUN + borrowed), cobra(borrowed)) == ["removed run"]
    assert rows(cobra(RUN), cobra(borrowed)) == ["undecided run"]


def test_a_break_says_what_failed():
    [change] = compare("cli", subcommands("('run').add_argument('-p', '--port')"), subcommands("('run')"))
    assert change.paths == ("tool run --port", "tool run -p")
    assert (change.message, change.example) == ("`tool run --port` was removed.", "tool run --port VALUE")
    assert (change.path, change.line, change.before, change.after) == ("app/cli.py", 6, "--port, -p <text>", None)
    assert change.words == {"--port", "-p", "port", "run"}


NAMES = st.sampled_from([("--all",), ("--all", "-a"), ("-a",)])
FORMS = st.sampled_from(
    [{"action": "store_true"}, {}, {"nargs": "?"}, {"nargs": "+"}, {"choices": ["x"]}, {"choices": ["x", "y"]}]
)
OPTIONS = st.builds(lambda names, form, required: (names, form | {"required": required}), NAMES, FORMS, st.booleans())
LINES = [[], *([name, *values] for name, values in product(("--all", "-a"), ([], ["x"], ["y"], ["z"], ["x", "x"])))]


def accepted_by(names, keywords):
    parser = real_argparse.ArgumentParser()
    parser.add_argument(*names, **keywords)

    def accepts(line):
        try:
            return bool(parser.parse_args(line))
        except SystemExit:
            return False

    return {tuple(line) for line in LINES if accepts(line)}


@settings(derandomize=True, max_examples=100, deadline=None)
@given(OPTIONS, OPTIONS)
def test_there_is_a_break_exactly_when_argparse_refuses_an_old_command_line(old, new):
    projects = (declaring(f"*{names}, **{keywords}") for names, keywords in (old, new))
    assert bool(breaks(compare("cli", *projects))) == bool(accepted_by(*old) - accepted_by(*new))
