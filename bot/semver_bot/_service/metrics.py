"""What `/metrics` shows. No label names a repository or an account."""

from prometheus_client import Counter, Gauge, Histogram

WEBHOOKS = Counter("semver_bot_webhooks", "Deliveries, by what became of them.", ["result"])
JOBS = Counter("semver_bot_jobs", "Attempts at a job, by its kind and result.", ["kind", "result"])
QUEUE_DEPTH = Gauge("semver_bot_queue_depth", "Jobs that are waiting or running, on all replicas.")
VERDICTS = Counter("semver_bot_verdicts", "Check runs posted, by conclusion.", ["conclusion"])
TIME_TO_VERDICT = Histogram(
    "semver_bot_time_to_verdict_seconds",
    "From an event to its check run.",
    buckets=(0.25, 0.5, 1, 2, 5, 10, 30, 60, 300, 1800),
)
RATE_LIMIT_REMAINING = Histogram(
    "semver_bot_rate_limit_remaining",
    "The calls left to an installation, as each of GitHub's answers told it.",
    buckets=(0, 100, 500, 1000, 2500, 5000),
)
DISK_USED = Gauge("semver_bot_mirror_bytes", "The size of this replica's mirrors and their caches.")
