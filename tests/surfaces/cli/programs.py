"""One-command projects in each language, and what is read from them."""

from textwrap import dedent, indent

from semver_bot._cache import Cache
from semver_bot._surfaces.cli.programs import programs_of
from tests.surfaces.support import api_of, compare, tree_of


def python(source, **modules):
    """`app/cli.py`, and modules beside it. Two underscores in a name are a slash."""
    others = {f"app/{name.replace('__', '/').replace('INIT', '__init__')}.py": text for name, text in modules.items()}
    manifest = '[project.scripts]\ntool = "app.cli:main"'
    return {"pyproject.toml": manifest, "app/__init__.py": "", "app/cli.py": source} | others


def argparse(body, top="", **modules):
    main = indent(f"parser = argparse.ArgumentParser()\n{dedent(body)}\nparser.parse_args()", "    ")
    return python(f"import argparse\n{dedent(top)}\ndef main():\n{main}", **modules)


def go(source, **packages):
    others = {f"{name}/{name}.go": f"package {name}\n{dedent(text)}" for name, text in packages.items()}
    return {"go.mod": "module example.com/m", "cmd/tool/main.go": f"package main\n{dedent(source)}"} | others


def go_flag(body, top="", **packages):
    imports = "".join(
        f'\t"{path}"\n' for path in ("flag", "fmt", "os", "strings", "time", *(f"example.com/m/{p}" for p in packages))
    )
    return go(f"import (\n{imports})\n{dedent(top)}\nfunc main() {{\n{body}\nflag.Parse()\n}}", **packages)


def cobra(body, top=""):
    imports = 'import ("flag"; "github.com/spf13/cobra"; "github.com/spf13/pflag"; "example.org/dep")'
    return go(
        f'{imports}\n{dedent(top)}\nfunc main() {{\nroot := &cobra.Command{{Use: "x"}}\n{body}\nroot.Execute()\n}}'
    )


def node(source, **modules):
    others = {f"src/{name}.ts": text for name, text in modules.items()}
    return {"package.json": '{"name": "@me/tool", "bin": "dist/cli.js"}', "src/cli.ts": source} | others


def commander(body, **modules):
    return node(
        f'import {{ program, Command, Option, Argument }} from "commander";\n{body};\nprogram.parse();', **modules
    )


def outline(files):
    """The tool's items, in one line. `?` marks a command that is too dynamic to read whole."""

    def words(command, prefix):
        yield from [f"{prefix}?"] * any(not gap.source for gap in command.gaps)
        yield from (prefix + item.name for item in (*command.options, *command.arguments, *command.commands))
        for inner in command.commands:
            yield from words(inner, f"{prefix}{inner.name}/")

    return " ".join(words(programs_of(tree_of(files), Cache())["tool"].reading.command, ""))


def signatures(files):
    return sorted(symbol.signature for symbol in api_of("cli", files).symbols() if symbol.name != "tool")


def rows(old, new):
    return [
        f"{change.kind} {change.symbol.removeprefix('tool')}".replace("  ", " ").strip()
        for change in compare("cli", old, new)
    ]
