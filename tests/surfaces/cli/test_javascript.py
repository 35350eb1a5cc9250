import pytest

from tests.surfaces.cli.programs import commander, node, outline, rows, signatures


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("option('-p, --port <n>', 'Port', 8_0)", "--port, -p <value> (default 80)"),
        ("option('--port [n...]', 'Port', parseInt, -1)", "--port [<value>...] (default -1)"),
        ("option('--no-color', 'Plain', true)", "--no-color"),
        ("requiredOption('-a <x>')", "-a <value> (required)"),
        ("requiredOption('-a <x>', '', 'x')", "-a <value> (default x)"),
        ("addOption(new Option('-a <x>').choices(['x'] as const).default('x').hideHelp())", "-a {x} (default x)"),
        ("addOption(program.createOption('-a <x>').makeOptionMandatory())", "-a <value> (required)"),
        ("addArgument(new Argument('[a]').argRequired())", "<value>"),
        ("addArgument(new Argument('a').argOptional())", "[<value>]"),
        ("argument('[a]', 'A', '.')", "[<value>] (default .)"),
        ("version('1').description('').helpOption(false)", "--version, -V"),
    ],
)
def test_parameters(call, expected):
    assert signatures(commander(f"program.{call}.enablePositionalOptions()")) == [expected]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "program.command('a <x> [y]').alias('b').action(() => program.option('-z')).command('c')",
            "a a/<x> a/<y> a/c",
        ),
        ("program.command('a', 'Runs tool-a').command('b', { isDefault: true })", "a b a/?"),
        ("const c = new Command().name('a'); program.addCommand(c.option(`--${c.name()}`))", "a a/--a"),
        ("program.command('a').aliases(more())", "? a"),
        ("program.option(flags()).arguments(usage())", "?"),
        ("add(program); function add(c, n = 'a', ...rest) { c.option('-' + n) }", "-a"),
        ("for (const { n, m = 'x', ...o } of [{ n: 'a' }]) program.option(`--${n}${m}`)", "--ax"),
        ("Object.entries({ a: 1, ['b']: 2, ...{ c() {} } }).forEach(([n]) => program.option('-' + n))", "-a -b -c"),
        ("enum E { A = 'a' }; Object.values(E).concat(['b']).map(n => program.option('-' + n))", "-a -b"),
        ("let n = '-'; n += ['-', 'A'].join('').toLowerCase(); program.option((0, n))", "--a"),
        ("const o = { n: null }; try { program.option(o['n'] ?? (o.m ? '-m' : '-a')) } catch {}", "-a"),
        ("if (odd()) { throw new Error() } else program.option('-a')", "-a"),
        ("switch (x) { case 1: program.option('-a'); break; default: program.option('-b') }", "-a -b"),
        ("for (let i = 0; i < 2; i++) { program.option('-' + i); continue }", "?"),
        ("found().forEach(n => program.command(n))", "?"),
        ("await import(name())", "?"),
        ("import plugin from './missing'; plugin(program)", "?"),
        ("import dep from 'dep'; import type { T } from './t'; dep(program); console.log(program)", ""),
        ("program.option('-a'); if (", "?"),
        (
            """
            class Base extends Command { constructor(n) { super(n); this.option('-a') } }
            class Maker {
                static make = () => new Maker('x');
                suffix = 'y';
                constructor(private n: string) {}
                build() { return new Base(this.n + this.suffix) }
            }
            program.addCommand(Maker.make().build())
            """,
            "xy xy/-a",
        ),
    ],
)
def test_structure(body, expected):
    assert outline(commander(body)) == expected


RUN = "const p = new (require('commander').Command)(); p.option('-a').parse()"


@pytest.mark.parametrize(
    "files",
    [
        node("import './a.js'", a="require('./b')", b=RUN),
        node(
            "import run from './a'; run()",
            a="export { go as default } from './b'",
            b=f"export function go() {{ {RUN} }}",
        ),
        node(
            "import * as a from './a'; a.b.go()",
            a="export * as b from './b'",
            b=f"const go = () => {{ {RUN} }}; export {{ go }}",
        ),
        node("import { go } from './a'; go()", a="export * from './b'", b=f"exports.go = function () {{ {RUN} }}"),
        node("import go = require('./a'); go()", a=f"export = () => {{ {RUN} }}"),
        node("import('./a').then(m => m.default())", a=f"export default async () => {{ {RUN} }}"),
        node("import { go } from '@/a'; go()", a=f"export const go = () => {{ {RUN} }}")
        | {"tsconfig.json": '{"compilerOptions": {"paths": {"@/*": ["src/*"]}}}'},
        node("(await import('./a')).go()", a=f"export const go = () => {{ {RUN} }}"),
        node("import program from 'commander'; import './a'; program.parse()", a="require('commander').option('-a')"),
        {
            "package.json": '{"name": "tool", "main": "a.js", "bin": "bin/tool"}',
            "bin/tool": "#!/usr/bin/env node\nrequire('..')",
            "a.js": RUN,
        },
    ],
)
def test_the_parser_is_found(files):
    assert outline(files) == "-a"


def test_a_subcommand_accepts_the_options_of_its_parent():
    old, new = commander("program.command('run').option('-a')"), commander("program.option('-a').command('run')")
    assert rows(old, new) == ["added -a"]


@pytest.mark.parametrize("specifier", ["@tool/cli/launch.js", "@tool/cli/lib/main.js", "@tool/cli"])
def test_a_command_may_start_in_another_package_of_the_workspace(specifier):
    files = {
        "package.json": '{"private": true, "workspaces": ["alias", "cli"]}',
        "alias/package.json": '{"name": "tool", "bin": "cli.js"}',
        "alias/cli.js": f'import "{specifier}";',
        "cli/package.json": '{"name": "@tool/cli", "main": "launch.js"}',
        "cli/launch.js": 'import "./lib/main.js";',
        "cli/src/main.ts": 'import { program } from "commander"; program.option("--all").parse();',
    }
    assert outline(files) == "--all"
