"""The App's manifest, and which addresses GitHub cannot deliver to."""

from importlib.resources import files
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import yaml


def read_manifest() -> dict[str, Any]:
    manifest: dict[str, Any] = yaml.safe_load((files(str(__package__)) / "app.yml").read_text())
    return manifest


def is_local(address: str) -> bool:
    host = urlsplit(address).hostname or ""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
