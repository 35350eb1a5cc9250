import pytest

from tests.surfaces.cli.programs import go, outline, rows

ALL = '&cli.BoolFlag{Name: "all"}'


def urfave(body, version="/v2"):
    imports = f'"os"; "example.org/dep"; "github.com/urfave/cli{version}"; "github.com/urfave/cli/v2/altsrc"'
    return go(f"import ({imports})\nfunc main() {{\n{body}\napp.Run(os.Args)\n}}")


def with_flags(flags):
    return urfave(f"app := &cli.App{{Flags: []cli.Flag{{{flags}}}}}")


@pytest.mark.parametrize(
    ("version", "body", "expected"),
    [
        ("", 'app := cli.NewApp(); app.Flags = []cli.Flag{cli.StringFlag{Name: "lang, l"}}', "--lang"),
        ("", 'app := cli.NewApp(); app.Commands = cli.Commands{{Name: "get", ShortName: "g"}}', "get"),
        ("/v2", f"app := cli.NewApp(); app.Flags = append(app.Flags, {ALL})", "--all"),
        ("/v2", f"app := &cli.App{{Flags: []cli.Flag{{altsrc.NewBoolFlag({ALL})}}}}", "--all"),
        ("/v2", 'f := &cli.IntFlag{}; f.Name = "port"; app := &cli.App{Flags: []cli.Flag{f}}', "--port"),
        (
            "/v2",
            'app := &cli.App{Commands: []*cli.Command{{Name: "key", Subcommands: []*cli.Command{{Name: "add"}}}}}',
            "key key/add",
        ),
        (
            "/v3",
            "app := &cli.Command{MutuallyExclusiveFlags: "
            f"[]cli.MutuallyExclusiveFlags{{{{Flags: [][]cli.Flag{{{{{ALL}}}}}}}}}}}",
            "--all",
        ),
        ("/v2", 'app := &cli.App{Flags: []cli.Flag{&cli.IntFlag{Name: os.Getenv("NAME")}}}', "?"),
        ("/v2", "app := &cli.App{}; app.Commands = []*cli.Command{unknown}", "?"),
    ],
)
def test_what_is_declared(version, body, expected):
    assert outline(urfave(body, version)) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (ALL, "", ["removed --all"]),
        (ALL, '&cli.BoolFlag{Name: "every", Aliases: []string{"all"}}', ["extended --all"]),
        ('&cli.BoolWithInverseFlag{Name: "all"}', ALL, ["removed --no-all"]),
        ('&cli.IntFlag{Name: "port", Value: 80}', '&cli.IntFlag{Name: "port", Value: 81}', ["default-changed --port"]),
        ('&cli.IntFlag{Name: "port"}', '&cli.IntFlag{Name: "port", Required: true}', ["input-required --port"]),
        (ALL, '&cli.GenericFlag{Name: "all"}', []),
        (ALL, "dep.AllFlag", ["undecided --all"]),
    ],
)
def test_changes_to_a_flag(old, new, expected):
    assert rows(with_flags(old), with_flags(new)) == expected


def test_version_three_hands_flags_down_unless_they_are_local():
    def program(flag):
        commands = 'Commands: []*cli.Command{{Name: "get"}}'
        return urfave(f"app := &cli.Command{{Flags: []cli.Flag{{{flag}}}, {commands}}}", "/v3")

    assert rows(program(ALL), program('&cli.BoolFlag{Name: "all", Local: true}')) == ["option-not-inherited --all"]
