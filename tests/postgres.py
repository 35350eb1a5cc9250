"""A real PostgreSQL of the tests' own, made with the machine's `initdb`."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import psycopg

from tests import programs

PASSWORD = "p@ss/w:rd#$1%"


def find_initdb():
    """Debian keeps it off the PATH."""
    return programs.find("initdb", also=sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))


@dataclass(frozen=True)
class Postgres:
    port: int

    def url(self, database="postgres", password=PASSWORD):
        secret = f":{quote(password, safe='')}" if password else ""
        return f"postgresql://semver{secret}@127.0.0.1:{self.port}/{database}"

    def run(self, statement):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(statement)


@contextmanager
def running_postgres(initdb):
    # It refuses to run as root, and pytest's folders are closed to other users.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="pg") as folder:
        if user:
            shutil.chown(folder, user)
        Path(folder, "password").write_text(PASSWORD)

        def run(program, *arguments):
            command = [Path(initdb).resolve().with_name(program), "--pgdata=data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        port = _free_port()
        run("initdb", "--username=semver", "--pwfile=password", "--auth=scram-sha-256", "--no-sync", "--encoding=UTF8")
        run("pg_ctl", "--log=log", f"--options=-h 127.0.0.1 -p {port} -k ''", "start")
        try:
            yield Postgres(port)
        finally:
            run("pg_ctl", "--mode=immediate", "stop")


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
