"""Runs `migrate` on a library and a caller that are given inline."""

import contextlib
import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

from semver_bot._cli.main import main

WARN = 'warnings.warn("It will go.", DeprecationWarning)'


@dataclass
class Upgrade:
    """Files are given as {path: text or bytes}."""

    folder: Path

    def lay_out(self, old, new, caller):
        for side, files in {"old": old, "new": new, "caller": caller}.items():
            (self.folder / side).mkdir(exist_ok=True)
            for name, content in files.items():
                file = self.folder / side / name
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(content if isinstance(content, bytes) else dedent(content).encode())
        return self

    def run(self, *options):
        """The exit code, and what went to each stream."""
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            status = main(["migrate", str(self.folder / "old"), str(self.folder / "new"), *map(str, options)])
        return status, out.getvalue(), err.getvalue()

    def report(self, *options):
        status, out, err = self.run("--in", self.folder / "caller", "--format", "json", *options)
        assert not err, err
        report = json.loads(out)
        assert status == any(hit["impact"] == "breaking" for hit in report["hits"])
        return report

    def steps(self):
        return {step["symbol"]: step for step in self.report()["steps"]}

    def assert_hits_as_marked(self):
        """A line that is hit ends with a comment that names the impact. No other line is hit."""
        marked = {
            (file.relative_to(self.folder / "caller").as_posix(), number, line.split()[-1])
            for file in (self.folder / "caller").rglob("*.*")
            for number, line in enumerate(file.read_text().split("\n"), start=1)
            if line.endswith((" breaking", " deprecation", " notice"))
        }
        found = {(hit["path"], hit["line"], hit["impact"]) for hit in self.report()["hits"]}
        assert found == marked, f"missed {marked - found}, and reported {found - marked}"

    def written(self, path):
        """The file after `--write`, which a second run must leave as it is."""
        self.report("--write")
        assert self.report("--write")["written"] == []
        return (self.folder / "caller" / path).read_bytes()

    def output(self, version):
        """What the caller's `app.py` prints. With the new version, a warning is an error."""
        environment = os.environ | {"PYTHONPATH": str(self.folder / version)}
        command = [sys.executable, "-SB", "-W", "error" if version == "new" else "ignore", "app.py"]
        done = subprocess.run(command, cwd=self.folder / "caller", env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout


def library(source, **modules):
    files = {f"lib/{name}.py": text for name, text in modules.items()}
    return {"lib/__init__.py": "import warnings\n" + dedent(source).replace("WARN", WARN), **files}
