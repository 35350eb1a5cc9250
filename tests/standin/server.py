"""Serves the REST API, git's smart HTTP, and the page that registers an App."""

import base64
import gzip
import hashlib
import json
import os
import secrets
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from tests.repository import GIT_ENVIRONMENT
from tests.standin.api import ROUTES, Ask, Rejected, require
from tests.standin.hub import Call, Hub


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self):
        with suppress(ConnectionError):  # Tests kill the caller.
            super().handle()

    def answer(self):
        self.hub, self.url = self.server.hub, urlsplit(self.path)
        self.query = dict(parse_qsl(self.url.query))
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.hub.calls.append(call := Call(f"{self.command} {self.path}", time.time()))
        serve = self.api if self.url.path.startswith("/api/") else self.git if ".git/" in self.path else self.register
        try:
            if fault := self.hub.fault_for(call.line):
                if fault.status:
                    raise Rejected(fault.status, fault.headers, fault.message)
                fault.lifted.wait(120)
            call.status, headers, content = serve()
        except Rejected as rejection:
            call.status, headers, content = rejection.status, rejection.headers, rejection.message.encode()
        self.send_response(call.status)
        for name, value in {**headers, "Content-Length": len(content)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST = do_DELETE = answer  # noqa: N815

    def log_message(self, *_):
        pass

    def api(self):
        require(self.headers["X-GitHub-Api-Version"], 400)
        token = self.headers.get("Authorization", "").partition(" ")[2]
        ask = Ask(self.hub, self.path, token, json.loads(self.body or "{}"))
        found = [
            (handler, pattern.fullmatch(self.url.path)) for method, pattern, handler in ROUTES if method == self.command
        ]
        handler, match = next((each for each in found if each[1]), (None, None))
        require(handler, 404)
        with self.hub.lock:
            result = handler(ask, *map(unquote, match.groups()))
            headers = {f"X-RateLimit-{name}": value for name, value in self.hub.quota.items()}
            content = json.dumps(self.page_of(result, headers) if isinstance(result, list) else result).encode()
        headers["ETag"] = f'"{hashlib.sha256(content).hexdigest()}"'
        if self.headers["If-None-Match"] == headers["ETag"]:
            return 304, {}, b""
        return 201 if self.command == "POST" else 200, headers, content

    def page_of(self, items, headers):
        page, size = int(self.query.get("page", 1)), min(int(self.query.get("per_page", 30)), 100)
        if page * size < len(items):
            headers["Link"] = (
                f'<{self.hub.url}{self.url.path}?{urlencode(self.query | {"page": page + 1})}>; rel="next"'
            )
        return items[(page - 1) * size : page * size]

    def git(self):
        token = base64.b64decode(self.headers.get("Authorization", "").partition(" ")[2]).decode().partition(":")[2]
        if token not in self.hub.tokens:
            raise Rejected(401, {"WWW-Authenticate": 'Basic realm="GitHub"'})
        name, _, service = self.url.path[1:].partition(".git/")
        body = gzip.decompress(self.body) if self.headers["Content-Encoding"] == "gzip" else self.body
        environment = GIT_ENVIRONMENT | {
            "PATH": os.environ["PATH"],
            "GIT_HTTP_EXPORT_ALL": "1",
            "GIT_PROJECT_ROOT": str(Ask(self.hub, self.path, token, {}).project(name).repo.path),
            "GIT_PROTOCOL": self.headers.get("Git-Protocol", ""),
            "PATH_INFO": f"/.git/{service}",
            "QUERY_STRING": self.url.query,
            "REQUEST_METHOD": self.command,
            "CONTENT_TYPE": self.headers.get("Content-Type", ""),
        }
        output = subprocess.run(["git", "http-backend"], env=environment, input=body, capture_output=True).stdout
        head, _, content = output.partition(b"\r\n\r\n")
        headers = dict(line.split(": ", 1) for line in head.decode().splitlines())
        return int(headers.pop("Status", "200")[:3]), headers, content

    def register(self):
        require(self.command == "POST" and self.url.path.endswith("/settings/apps/new"), 404)
        manifest = self.hub.manifests[code := secrets.token_hex()] = json.loads(
            dict(parse_qsl(self.body.decode()))["manifest"]
        )
        return 302, {"Location": f"{manifest['redirect_url']}?code={code}&state={self.query['state']}"}, b""


class Server(ThreadingHTTPServer):
    request_queue_size = 256
    block_on_close = False


@contextmanager
def running_github(folder):
    with Server(("127.0.0.1", 0), Handler) as server:
        server.hub = Hub(f"http://127.0.0.1:{server.server_port}", folder)
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server.hub
        finally:
            for fault in server.hub.faults:
                fault.lift()
            server.shutdown()
