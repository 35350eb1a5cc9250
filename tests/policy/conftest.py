import pytest

from tests import mux


@pytest.fixture
def released(repo):
    """Makes the repository with v1.4.0 released under this policy, and these further files."""

    def release(policy="", files=None, tag="v1.4.0"):
        repo.commit(
            mux.RELEASED | mux.version((tag or "0.1.0").lstrip("v")) | {mux.POLICY: policy} | (files or {}), tag
        )
        return repo

    return release
