import hmac
import json

import pytest

from tests import mux
from tests.standin.hub import http


def test_only_a_right_sha256_signature_is_taken(bot):
    def status(signature):
        return http(f"{bot.url}/webhook", b"{}", {"X-GitHub-Event": "ping", "X-Hub-Signature-256": signature})[0]

    def digest(algorithm, body=b"{}"):
        return f"{algorithm}={hmac.new(bot.hub.secret.encode(), body, algorithm).hexdigest()}"

    assert status(digest("sha256")) == 200
    assert {status(each) for each in ("", "sha256=", "sha256=\xe9", digest("sha1"), digest("sha256", b"[]"))} == {401}


@pytest.mark.parametrize(
    ("event", "fields"),
    [
        ("event_of_the_future", {"pull_request": 1}),
        ("pull_request", {"action": "assigned"}),
        ("pull_request", {"action": "opened", "installation": None}),
        ("check_suite", {"action": "requested", "check_suite": {"head_sha": "a" * 40}}),
        ("merge_group", {"action": "destroyed"}),
        ("installation", {"action": "suspend"}),
        ("push", {"ref": "refs/heads/main", "commits": [{"modified": ["mux/client.py"]}]}),
        ("push", {"ref": "refs/heads/topic", "created": True}),
        (
            "issue_comment",
            {
                "action": "deleted",
                "issue": {"number": 1, "pull_request": {}},
                "comment": {"id": 1, "body": "Thanks", "created_at": "", "updated_at": ""},
            },
        ),
    ],
)
def test_what_changes_no_verdict_is_acknowledged_and_not_stored(bot, event, fields):
    envelope = {"installation": {"id": 1}, "repository": {"id": 1, "full_name": "acme/mux"}}
    assert bot.hub.deliver(event, envelope | fields) == 200


@pytest.mark.parametrize("name", ["acme/..", "../acme", "acme/mux/../other", "acme/mux?x", "acme/mux\n"])
def test_a_name_that_could_lead_elsewhere_is_refused(bot, name):
    assert bot.hub.deliver("push", {"installation": {"id": 1}, "repository": {"id": 1, "full_name": name}}) == 400


def test_a_large_payload_is_taken_and_its_delivery_is_in_the_log(bot, project):
    with project.withheld() as events:
        pull = project.open_pull(mux.ADDITION)
    [(event, payload)] = events
    body = json.dumps(payload | {"padding": "x" * 24_000_000}).encode()
    assert [bot.hub.deliver(event, body, delivery="d-1") for _ in range(2)] == [202, 202]
    project.verdict(pull, "success")
    bot.settle(lambda: project.rerun(pull["head"]["sha"]))
    assert bot.logged("Posted a run")[0]["delivery"] == "d-1"


def test_probes_pages_and_metrics(bot, project):
    assert {bot.get(path)[0] for path in ("/", "/healthz", "/readyz")} == {200}
    assert bot.get("/setup")[0] == 403
    bot.settle(lambda: project.open_pull(mux.BREAK))
    for metric in (
        'verdicts_total{conclusion="failure"',
        "time_to_verdict_seconds_count",
        "rate_limit_remaining_count",
    ):
        assert bot.count(metric)
