"""The `semver-bot` command."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Callable, Sequence

from semver_bot._cli.arguments import build_parser
from semver_bot._errors import CannotJudge, CannotStart
from semver_bot._report.escaping import printable

_CANNOT_JUDGE = 2
_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if arguments is None else arguments
    options = build_parser(only=words[0] if words else "").parse_args(words)
    return guarded(lambda: options.run(options))


def guarded(command: Callable[[], int]) -> int:
    """Runs a command so that every failure is one line and an exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Parsing makes millions of objects and frees almost none, so frequent collection only costs time.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)  # It spares the interpreter a last collection.
    try:
        status = command()
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _CANNOT_JUDGE
    except Exception as error:
        if os.environ.get("SEMVER_BOT_DEBUG"):
            raise
        print(f"semver-bot: {' '.join(printable(_cause(error)).split())}", file=sys.stderr)
        return _CANNOT_JUDGE
    return status


def _cause(error: Exception) -> str:
    if isinstance(error, CannotJudge | CannotStart | OSError):
        return str(error)
    return f"internal error, {error!r}. Please report it; SEMVER_BOT_DEBUG=1 shows where it happened."
