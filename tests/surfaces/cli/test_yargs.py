import pytest

from tests.surfaces.cli.programs import node, outline, rows, signatures
from tests.surfaces.support import api_of


def yargs(calls, top="", **modules):
    return node(f'import yargs from "yargs";\n{top};\nyargs(process.argv.slice(2)){calls}.parse();', **modules)


@pytest.mark.parametrize(
    ("calls", "expected"),
    [
        (".option('all', {}).options({ dryRun: {}, v: {} })", "--all --dry-run -v"),
        (".boolean(['all', 'quiet']).string('name').demand(1)", "--all --quiet --name"),
        (".alias('p', 'port').default('port', 80)", "--port"),
        (".help('usage').alias('usage', 'u').alias('help', 'h')", ""),
        (".command('serve <file>', 'Serves.', (y) => y.option('port', {}))", "serve serve/--port serve/<file>"),
        (".command('serve', 'Serves.', { port: {} })", "serve serve/--port"),
        (".command('serve', 'Serves.', { builder: { port: {} }, handler() {} })", "serve serve/--port"),
        (".command([{ command: 'get' }, { command: 'put', builder: { all: {} } }])", "get put put/--all"),
        (".command(['serve', '$0'], 'Serves.', { port: {} })", "--port serve serve/--port"),
        (".usage('$0 <file>', 'Reads.').usage('Only text')", "<file>"),
        (".commandDir('commands')", "?"),
        (".command(process.env.NAME)", "?"),
        (".option(process.env.NAME, {})", "?"),
        (".option('all', { alias: process.env.NAME })", "? --all"),
    ],
)
def test_what_is_declared(calls, expected):
    assert outline(yargs(calls)) == expected


def test_a_command_may_be_a_module_or_an_instance():
    top = "import * as get from './get'; class Put { command = 'put'; builder(y) { return y.option('all', {}); } }"
    files = yargs(".command(get).command(new Put())", top, get="export const command = 'get';")
    assert outline(files) == "get put put/--all"


def test_reading_argv_parses():
    assert outline(node("const options = require('yargs').option('all', {}).argv;")) == "--all"


def test_several_calls_may_describe_one_option():
    spread = yargs(".number('port').alias({ port: 'p' }).default('port', 80)")
    assert signatures(spread) == signatures(yargs(".option('port', { type: 'number', alias: 'p', default: 80 })"))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (".option('all', {}).strict()", ".strict()", ["removed --all"]),
        (".option('all', {})", "", ["undecided --all"]),
        (".option('dry-run', {}).strict()", ".option('dryRun', {}).strict()", []),
        (".string('name')", ".string('name').demandOption('name')", ["input-required --name"]),
        (".command('get')", ".command('get').demandCommand()", ["input-required"]),
        (".command(['get', 'g'])", ".command('get')", ["removed g"]),
        (".string('name')", ".string('name').deprecateOption('name')", ["deprecated --name"]),
        (".string(['one', 'two'])", ".string(['one', 'two']).conflicts('one', 'two')", ["options-conflict --two"]),
        (".command('get [key]')", ".command('get <key>')", ["input-required get"]),
    ],
)
def test_changes(old, new, expected):
    assert rows(yargs(old), yargs(new)) == expected


def test_a_positional_has_choices():
    files = yargs(".command('get <kind>', 'Gets.', (y) => y.positional('kind', { choices: ['a', 'b'] }))")
    assert api_of("cli", files).find("tool get <kind>").parts == ("a", "b")
