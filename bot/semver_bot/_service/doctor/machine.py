"""The checks of this machine: git, the database, the disk and the sandbox."""

import os
import re
import shutil
import subprocess

from semver_bot._errors import CannotStart
from semver_bot._service.doctor.diagnosis import Diagnosis, fault, note, ok
from semver_bot._service.settings import Settings
from semver_bot._service.storage import Database, disk_fault
from semver_bot._service.workers.pool import try_sandbox

_OLDEST_GIT = (2, 31)
_GIB = 1 << 30


def check_git() -> Diagnosis:
    cure = "Install git 2.31 or later."
    if shutil.which("git") is None:
        return fault("git", f"It is not on the PATH. {cure}")
    version = re.search(r"(\d+)\.(\d+)", subprocess.run(["git", "--version"], capture_output=True, text=True).stdout)
    if version is None or (int(version[1]), int(version[2])) < _OLDEST_GIT:
        return fault("git", f"It is too old, or does not start. {cure}")
    return ok("git", f"Version {version[0]}.")


def check_database(settings: Settings) -> Diagnosis:
    try:
        return ok("database", Database(settings).examine())
    except CannotStart as error:
        return fault("database", str(error))


def check_disk(settings: Settings) -> Diagnosis:
    folder = settings.data_dir
    existing = next(path for path in (folder, *folder.parents) if os.path.exists(path))
    if not (existing.is_dir() and os.access(existing, os.W_OK | os.X_OK)):
        return fault("disk", f"{folder} cannot be written. Set SEMVER_BOT_DATA_DIR, or change the folder's owner.")
    if cause := disk_fault(existing):
        return fault("disk", f"{cause} Make room, or move SEMVER_BOT_DATA_DIR.")
    free, budget = shutil.disk_usage(existing).free, settings.disk_budget_mib << 20
    found = f"{folder} has {free / _GIB:.1f} GiB free."
    if free < budget:
        return note("disk", f"{found} Mirrors may take {budget / _GIB:.1f}: lower SEMVER_BOT_DISK_BUDGET_MIB.")
    return ok("disk", found)


async def check_sandbox(settings: Settings) -> Diagnosis:
    if gap := (await try_sandbox(settings.data_dir)).gap:
        return note("sandbox", f"Workers are not fully confined. {gap}")
    return ok("sandbox", "Landlock confines each worker to one repository, with no network.")
