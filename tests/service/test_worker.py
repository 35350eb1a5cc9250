"""What a worker replies. The server starts it in a bare environment, so here it is called directly."""

from semver_bot._model import PullRequest
from semver_bot._service.workers.protocol import Begun, Damaged, Judged, NoVerdict, Request
from semver_bot._service.workers.worker import replies_to
from tests import mux


def test_a_fault_of_the_mirror_is_told_from_one_of_the_pull_request(repo, tmp_path):
    target = repo.commit(mux.RELEASED)

    def replies(head, cache=str(tmp_path / "cache")):
        pull = PullRequest(target="main", target_commit=target, head_commit=head)
        return [type(reply) for reply in replies_to(Request(str(repo.path), cache, pull))]

    assert replies(repo.commit(mux.BREAK)) == [Begun, Judged]
    assert replies(repo.commit(mux.UNREADABLE)) == [Begun, NoVerdict]
    assert replies("0" * 40) == [Begun, Damaged]
    assert replies(target, cache=None) == [NoVerdict]
