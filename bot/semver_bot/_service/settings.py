"""What the operator sets in the environment."""

import os
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import urlsplit

from msgspec import Struct

from semver_bot._errors import CannotStart
from semver_bot._github.site import Site


class Settings(Struct, frozen=True, kw_only=True):
    site: Site
    data_dir: Path
    database_url: str | None
    workers: int
    time_limit_seconds: int
    memory_limit_mib: int
    disk_budget_mib: int
    sweep_seconds: int


def read_settings(environment: Mapping[str, str]) -> Settings:
    def number(name: str, default: int) -> int:
        text = environment.get(name, "").strip() or str(default)
        if not text.isdecimal() or int(text) == 0:
            raise CannotStart(f"{name} is {text!r}. Set it to a whole number above 0, or leave it out for {default}.")
        return int(text)

    data_home = environment.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
    return Settings(
        site=_site(environment.get("SEMVER_BOT_GITHUB_URL", "").strip() or "https://github.com"),
        data_dir=Path(environment.get("SEMVER_BOT_DATA_DIR") or f"{data_home}/semver-bot").absolute(),
        database_url=environment.get("SEMVER_BOT_DATABASE_URL", "").strip() or None,
        workers=number("SEMVER_BOT_WORKERS", min(max(os.cpu_count() or 2, 2), 8)),
        time_limit_seconds=number("SEMVER_BOT_TIME_LIMIT_SECONDS", 90),
        memory_limit_mib=number("SEMVER_BOT_MEMORY_LIMIT_MIB", 2048),
        disk_budget_mib=number("SEMVER_BOT_DISK_BUDGET_MIB", 10_240),
        sweep_seconds=number("SEMVER_BOT_SWEEP_SECONDS", 60),
    )


def _site(url: str) -> Site:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or "@" in parts.netloc or parts.path.strip("/"):
        raise CannotStart("SEMVER_BOT_GITHUB_URL must be the address of GitHub's home page, like https://github.com.")
    return Site(f"{parts.scheme}://{parts.netloc.lower()}")
