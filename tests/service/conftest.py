import pytest

from tests import programs
from tests.postgres import find_initdb, running_postgres
from tests.standin.bot import Bot
from tests.standin.project import Project
from tests.standin.server import running_github


@pytest.fixture
def hub(tmp_path):
    """A GitHub of the test's own, for a test that starts its own servers."""
    with running_github(tmp_path) as hub:
        yield hub


@pytest.fixture(scope="module")
def shared_bot(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    with running_github(folder) as hub, Bot(hub, folder / "bot") as bot:
        bot.await_first_sweep()
        yield bot


@pytest.fixture
def bot(shared_bot):
    yield shared_bot
    for fault in shared_bot.hub.faults:
        fault.lift()
    assert "Traceback" not in shared_bot.output


@pytest.fixture
def project(bot):
    """A new repository in a new installation, watched by the module's one server."""
    return Project(bot.hub)


@pytest.fixture(scope="module")
def postgres():
    with running_postgres(programs.required(find_initdb(), "PostgreSQL")) as server:
        yield server
