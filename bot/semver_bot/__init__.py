"""semver-bot holds a library to its semantic-versioning promise.

The names here are its whole importable API.
"""

from semver_bot import _about
from semver_bot._errors import CannotJudge
from semver_bot._library import check, diff
from semver_bot._model import BlindSpot
from semver_bot._results import Change, Diff, Verdict, Violation

__all__ = ["BlindSpot", "CannotJudge", "Change", "Diff", "Verdict", "Violation", "__version__", "check", "diff"]

__version__ = _about.VERSION
