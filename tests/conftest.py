import pytest
from hypothesis import settings

from tests.repository import GIT_ENVIRONMENT, Repo

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _nothing_of_the_user(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {**GIT_ENVIRONMENT, "SEMVER_BOT_CACHE_DIR": tmp_path_factory.mktemp("cache")}.items():
            patch.setenv(name, str(value))
        yield


@pytest.fixture
def repo(tmp_path):
    return Repo(tmp_path / "repo")
