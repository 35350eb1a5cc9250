"""Changes files of a working tree: atomically, and never outside it."""

import os
import shutil
import tempfile
from pathlib import Path

from semver_bot._errors import CannotJudge


def file_within(root: Path, path: str) -> Path:
    """Where the path really leads. Raises if a symbolic link takes it out of the folder, or into git's own."""
    real = (root / path).resolve()
    if not real.is_relative_to(root.resolve()) or ".git" in real.relative_to(root.resolve()).parts:
        raise CannotJudge(f"{path} leads out of the working tree, so nothing was written to it.")
    return real


def replace_file(file: Path, data: bytes) -> None:
    """A reader sees the old content or the new, whatever happens. The file keeps its permissions."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=file.parent, prefix=".semver-bot-") as folder:
        draft = Path(folder, file.name)
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if file.exists():
            shutil.copymode(file, draft)
        draft.replace(file)
