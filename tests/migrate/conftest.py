import pytest

from tests.migrate.support import Upgrade


@pytest.fixture
def upgrade(tmp_path):
    return Upgrade(tmp_path).lay_out
