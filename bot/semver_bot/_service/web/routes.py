"""The routes, and the webhook behind the first of them."""

import asyncio
import logging
from functools import partial
from uuid import uuid4

import msgspec
from aiohttp import web
from gidgethub import ValidationFailure, sansio
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from semver_bot._service import logs, metrics
from semver_bot._service.service import Service
from semver_bot._service.storage import cause_of
from semver_bot._service.web.events import jobs_for
from semver_bot._service.web.pages import page
from semver_bot._service.web.setup import Setup

log = logging.getLogger(__name__)

# GitHub sends up to 25 MB, and waits ten seconds.
_MAX_PAYLOAD_BYTES = 26 * 1024 * 1024
_STORING_SECONDS = 8


def application(service: Service, setup: Setup) -> web.Application:
    app = web.Application(client_max_size=_MAX_PAYLOAD_BYTES)
    app.add_routes(
        [
            web.post("/webhook", partial(_webhook, service)),
            web.get("/", partial(_home, service)),
            web.get("/healthz", _alive),
            web.get("/readyz", partial(_ready, service)),
            web.get("/metrics", _metrics),
            web.get("/setup", setup.start),
            web.post("/setup", setup.confirm),
            web.get("/setup/callback", setup.finish),
        ]
    )
    return app


async def _webhook(service: Service, request: web.Request) -> web.Response:
    status, result, text = await _take_in(service, request)
    metrics.WEBHOOKS.labels(result).inc()
    return web.Response(status=status, text=text)


async def _take_in(service: Service, request: web.Request) -> tuple[int, str, str]:
    if service.credentials is None:
        return 503, "unavailable", "This server is not set up yet."
    body = await request.read()
    if not _is_signed(body, request.headers.get("X-Hub-Signature-256", ""), service.credentials.webhook_secret):
        return 401, "bad_signature", "The signature is wrong. The App and the server must have the same webhook secret."
    delivery, event = (
        request.headers.get("X-GitHub-Delivery") or str(uuid4()),
        request.headers.get("X-GitHub-Event", ""),
    )
    logs.delivery.set(delivery)
    try:
        jobs = await asyncio.to_thread(jobs_for, event, body)  # A long comment takes a while to parse.
    except msgspec.DecodeError as error:
        log.warning("An event is malformed.", extra={"event": event, "cause": error})
        return 400, "malformed", f"The payload is not as GitHub sends it: {error}"
    if not jobs:
        return 200, "ignored", "Nothing to do."
    if service.watch.fault:
        return 503, "unavailable", "The event cannot be stored now."
    try:
        async with asyncio.timeout(_STORING_SECONDS):
            for position, job in enumerate(jobs):
                service.lag.note_event(job)
                await service.queue.submit(service.queue.ticket(job, delivery), f"{delivery}-{position}")
    except Exception as error:
        log.error("An event could not be stored.", extra={"event": event, "cause": cause_of(error) or "no answer"})
        return 503, "unavailable", "The event could not be stored."
    log.info("Stored an event.", extra={"event": event})
    return 202, "stored", "Stored."


def _is_signed(body: bytes, signature: str, secret: str) -> bool:
    """gidgethub alone would take SHA-1 too, and fail on what is not ASCII."""
    if not (signature.isascii() and signature.startswith("sha256=")):
        return False
    try:
        sansio.validate_event(body, signature=signature, secret=secret)
    except ValidationFailure:
        return False
    return True


async def _home(service: Service, _: web.Request) -> web.Response:
    return page(
        "home.html",
        is_set_up=service.credentials is not None,
        is_ready=service.watch.fault is None,
        sandbox_gap=service.pool.sandbox.gap,
    )


async def _alive(_: web.Request) -> web.Response:
    return web.Response(text="ok\n")


async def _ready(service: Service, _: web.Request) -> web.Response:
    """A server that waits to be set up is ready, or a load balancer would hide `/setup`."""
    fault = service.watch.fault
    return (
        web.Response(status=503, text=f"{fault.split(':')[0].rstrip('.')}.\n") if fault else web.Response(text="ok\n")
    )


async def _metrics(_: web.Request) -> web.Response:
    return web.Response(body=generate_latest(), headers={"Content-Type": CONTENT_TYPE_LATEST})
