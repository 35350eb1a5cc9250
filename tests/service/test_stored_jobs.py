"""Jobs as format 1 stored them."""

import msgspec
import pytest

from semver_bot._service.jobs import Ticket, lane_of

REPO = {"installation": 1, "id": 2, "name": "acme/mux"}
GROUP = {"head_sha": "a" * 40, "head_ref": "refs/heads/queue", "base_sha": "b" * 40}
JUDGE = {"type": "judge", "repo": REPO, "sha": "a" * 40, "number": 3, "left": None, "group": GROUP, "is_rerun": False}


@pytest.mark.parametrize(
    ("job", "lane"),
    [
        (JUDGE, "Judge:2:0"),
        ({"type": "answer", "repo": REPO, "number": 3, "comment": 4, "author": "x", "has_waiver": True}, "Answer:2:0"),
        ({"type": "review", "repo": REPO}, "Review:2:0"),
        ({"type": "sweep", "installation": 1}, "Sweep:1:0"),
        ({"type": "forget", "installation": 1, "repository": None}, "Forget:1:0"),
    ],
)
def test_each_opens_whole_and_keeps_its_lane(job, lane):
    stored = {"job": job, "delivery": "id", "received": 1.5, "received_by": "replica", "is_urgent": False}
    ticket = msgspec.convert(stored, Ticket)
    assert job.items() <= msgspec.to_builtins(ticket.job).items()
    assert (lane_of(ticket.job), ticket.received, ticket.is_urgent) == (lane, 1.5, False)
