"""Short digests, by which something seen before is recognised."""

import hashlib

import msgspec

from semver_bot._github.payloads import Comment, Pull, facts_of
from semver_bot._service.jobs import Glimpse


def digest(value: object) -> str:
    return hashlib.sha256(msgspec.json.encode(value)).hexdigest()[:20]


def glimpse_of(pull: Pull) -> Glimpse:
    return Glimpse(pull.updated_at, digest((facts_of(pull, {}), pull.base.ref)) if pull.is_open else "")


def wording_of(comment: Comment) -> str:
    return digest(comment.body.split())
