import pytest

from tests.surfaces.cli.programs import commander, node
from tests.surfaces.support import api_of

DYNAMIC = commander("program.option(process.env.NAME)", other="export const other = 1;")


def messages(files, touched):
    return [spot.message for spot in api_of("cli", files).coverage(touched).blind_spots]


def test_a_command_with_no_source_is_always_named():
    [message] = messages({"package.json": '{"name": "tool", "bin": "dist/cli.js"}'}, [])
    assert "`package.json` starts the command `tool` at `dist/cli.js`" in message


@pytest.mark.parametrize("files", [DYNAMIC, node("import meow from 'meow'; meow();")])
def test_touching_options_that_cannot_be_read_names_the_file(files):
    [message] = messages(files, ["src/cli.ts"])
    assert message.startswith("`src/cli.ts` changed")


@pytest.mark.parametrize(
    ("files", "touched"),
    [(DYNAMIC, []), (DYNAMIC, ["src/other.ts", "src/gone.ts"]), (commander("program.option('--all')"), ["src/cli.ts"])],
)
def test_what_is_read_or_left_alone_is_no_blind_spot(files, touched):
    assert messages(files, touched) == []
