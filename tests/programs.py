"""Programs that some tests need, and that pip cannot install."""

import os
import shutil
from pathlib import Path

import pytest

_WHERE_CI_PUTS_THEM = Path(__file__).parents[1] / ".programs/bin"


def find(name, also=()):
    return shutil.which(name, path=os.pathsep.join(map(str, (_WHERE_CI_PUTS_THEM, os.environ["PATH"], *also))))


def required(path, what):
    """Skips the test where the program is missing. CI installs them all, so there it fails."""
    if path is None:
        (pytest.fail if os.environ.get("REQUIRE_PROGRAMS") else pytest.skip)(f"{what} is not installed")
    return path
