"""The stand-in's state: its App, repositories, tokens and faults."""

import hmac
import itertools
import json
import re
import secrets
import threading
import time
import urllib.error
import urllib.request
import uuid
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import yaml
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa

APP_ID = 4242
BOT = "semver-bot[bot]"
MANIFEST = yaml.safe_load((Path(__file__).parents[2] / "app.yml").read_text())

next_id = itertools.count(2**33).__next__
_direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@cache
def app_key():
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


def app_pem():
    form = (serialization.Encoding.PEM, serialization.PrivateFormat.TraditionalOpenSSL, serialization.NoEncryption())
    return app_key().private_bytes(*form).decode()


def stamp(seconds_ahead=0):
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() + seconds_ahead))


def http(url, body=None, headers=None):
    """The status and the text. The status is 0 if nobody answers."""
    try:
        with _direct.open(urllib.request.Request(url, body, headers or {}), timeout=15) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()
    except OSError:
        return 0, ""


def wait_for(probe, seconds=60):
    """The probe's first true answer."""
    deadline = time.monotonic() + seconds
    while not (answer := probe()):
        assert time.monotonic() < deadline, f"nothing came of {probe} in {seconds} seconds"
        time.sleep(0.02)
    return answer


@dataclass
class Fault:
    """Meets the next `times` calls that match: with an answer of its own, or by holding them until it is lifted."""

    pattern: str
    times: int
    status: int | None
    headers: dict
    message: str
    met: int = 0
    lifted: threading.Event = field(default_factory=threading.Event)

    def lift(self):
        self.times = 0
        self.lifted.set()


@dataclass
class Call:
    line: str
    time: float
    status: int | None = None


class Hub:
    def __init__(self, url, folder):
        self.url = url
        self.folder = folder
        self.secret = secrets.token_hex(16)
        self.bot_url = None
        self.projects = []
        self.tokens = {}
        """For each, its installation and the repository ids that it was narrowed to."""
        self.issued = []
        self.permissions = dict(MANIFEST["default_permissions"])
        self.events = list(MANIFEST["default_events"])
        self.granted = dict(self.permissions)
        """What the installations have accepted."""
        self.permissions_of = {}
        """For each token, what was granted when it was made."""
        self.hook = {"url": "https://semver.example/webhook", "content_type": "json"}
        self.deliveries = []
        self.quota = {"Limit": 5000, "Remaining": 4999, "Reset": 0}
        self.manifests = {}
        self.calls = []
        self.faults = []
        self.lock = threading.RLock()

    def fail(self, pattern, times=1, status=502, headers=None, message="No"):
        self.faults.append(Fault(pattern, times, status, headers or {}, message))
        return self.faults[-1]

    def stall(self, pattern):
        return self.fail(pattern, times=1_000_000, status=None)

    def fault_for(self, line):
        with self.lock:
            fault = next(
                (each for each in self.faults if each.met < each.times and re.search(each.pattern, line)), None
            )
            if fault:
                fault.met += 1
            return fault

    def calls_like(self, pattern, since=0):
        return [call for call in self.calls[since:] if re.search(pattern, call.line)]

    def deliver(self, event, payload, delivery=None, url=None):
        body = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
        headers = {
            "X-GitHub-Event": event,
            "X-GitHub-Delivery": delivery or str(uuid.uuid4()),
            "X-Hub-Signature-256": f"sha256={hmac.new(self.secret.encode(), body, 'sha256').hexdigest()}",
        }
        status = http(f"{url or self.bot_url}/webhook", body, headers)[0]
        self.deliveries.insert(0, {"status": f"HTTP {status}", "status_code": status, "delivered_at": stamp()})
        return status
