from typing import NamedTuple

import pytest

from semver_bot._cli.main import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(repo, capsys, monkeypatch):
    """Runs the command in the repository."""
    monkeypatch.chdir(repo.path)
    return lambda *arguments: Result(main(arguments), *capsys.readouterr())
