"""The data folder and the database: opening them, and finding out whether they still take writes."""

import fcntl
import os
import shutil
from pathlib import Path
from uuid import uuid4

import sqlalchemy as sa

from semver_bot._errors import CannotStart
from semver_bot._github.client import Repo
from semver_bot._service.settings import Settings
from semver_bot._text import one_line

_LEAST_FREE_BYTES = 32 * 1024 * 1024
_SQLITE_IS_SOUND = "SELECT quick_check = 'ok' FROM pragma_quick_check"
_MAY_CREATE = """
    SELECT NOT pg_is_in_recovery() AND has_database_privilege(current_database(), 'CREATE')
        AND has_schema_privilege(current_schema(), 'CREATE')
"""
_TABLES = sa.MetaData()
_REPLICAS = sa.Table(
    "semver_bot_replicas",
    _TABLES,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("beats", sa.BigInteger, nullable=False),
)
_UNPOSTED = sa.Table(
    "semver_bot_unposted_replies",
    _TABLES,
    sa.Column("installation", sa.BigInteger, nullable=False),
    sa.Column("repository", sa.BigInteger, nullable=False, index=True),
    sa.Column("pull_request", sa.BigInteger, nullable=False),
    sa.Column("body", sa.Text, nullable=False),
)


def claim_data_dir(folder: Path) -> str:
    """Locks the folder for as long as this process lives, and gives the id of the replica that it belongs to."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor = os.open(folder / "replica", os.O_RDWR | os.O_CREAT, 0o600)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if not (replica := os.read(descriptor, 100).decode(errors="replace").strip()):
            os.write(descriptor, (replica := str(uuid4())).encode())
    except BlockingIOError:
        raise CannotStart(f"Another server is using {folder}. Give each its own SEMVER_BOT_DATA_DIR.") from None
    except OSError as error:
        raise CannotStart(f"{folder} cannot be written: {error.strerror}. Set SEMVER_BOT_DATA_DIR.") from None
    return replica


def disk_fault(folder: Path) -> str | None:
    try:
        free = shutil.disk_usage(folder).free
    except OSError as error:
        return f"The data folder cannot be used: {error.strerror}."
    return f"The disk is full: {free >> 20} MiB are left." if free < _LEAST_FREE_BYTES else None


class Database:
    """Our own tables beside DBOS's.

    One has a count for each replica, which goes up while that one lives. The other has the replies that hold a waiver
    and that GitHub would not take, as in a locked conversation.
    """

    def __init__(self, settings: Settings) -> None:
        url = _url_of(settings)
        self.url = url.render_as_string(hide_password=False)
        self._name = url.set(query={}).render_as_string()  # A query can hold a password too.
        self._is_sqlite = url.drivername == "sqlite"
        timeout = {"timeout": 30} if self._is_sqlite else {"connect_timeout": 5}
        self._engine = sa.create_engine(url, connect_args=timeout, pool_size=1, pool_pre_ping=True)

    def prepare(self) -> None:
        try:
            with self._engine.begin() as connection:
                # Replicas that start together would both create the tables.
                first = "PRAGMA journal_mode=WAL" if self._is_sqlite else "SELECT pg_advisory_xact_lock(736586)"
                connection.exec_driver_sql(first)
                _TABLES.create_all(connection)
        except sa.exc.DBAPIError as error:
            raise self._unusable(cause_of(error)) from None

    def examine(self) -> str:
        """Says what it is, without changing it. Raises `CannotStart` if a server could not use it."""
        file = self._engine.url.database or ""
        if self._is_sqlite and not os.path.exists(file):
            return f"SQLite. {file} is made at the first start."
        try:
            with self._engine.connect() as connection:
                is_sound = connection.exec_driver_sql(_SQLITE_IS_SOUND if self._is_sqlite else _MAY_CREATE).scalar()
        except sa.exc.DBAPIError as error:
            raise self._unusable(cause_of(error)) from None
        if not is_sound:
            raise self._unusable("it is damaged" if self._is_sqlite else "it is read-only, or the user lacks CREATE")
        return f"{self._name} is in order."

    def beat(self, replica: str) -> dict[str, int]:
        """Counts this replica up, and gives every replica's count."""
        with self._engine.begin() as connection:
            count_up = _REPLICAS.update().where(_REPLICAS.c.id == replica).values(beats=_REPLICAS.c.beats + 1)
            if not connection.execute(count_up).rowcount:
                connection.execute(_REPLICAS.insert().values(id=replica, beats=0))
            return {row.id: row.beats for row in connection.execute(_REPLICAS.select())}

    def strike_off(self, replica: str) -> None:
        with self._engine.begin() as connection:
            connection.execute(_REPLICAS.delete().where(_REPLICAS.c.id == replica))

    def keep_unposted_reply(self, repo: Repo, number: int, body: str) -> None:
        row = {"installation": repo.installation, "repository": repo.id, "pull_request": number, "body": body}
        with self._engine.begin() as connection:
            connection.execute(_UNPOSTED.insert().values(row))

    def unposted_replies(self, repo: Repo, number: int) -> list[str]:
        query = sa.select(_UNPOSTED.c.body).filter_by(repository=repo.id, pull_request=number)
        with self._engine.connect() as connection:
            return sorted(connection.scalars(query))

    def forget(self, installation: int, repository: int | None) -> None:
        deletion = _UNPOSTED.delete().filter_by(installation=installation)
        if repository is not None:
            deletion = deletion.filter_by(repository=repository)
        with self._engine.begin() as connection:
            connection.execute(deletion)

    def _unusable(self, cause: str) -> CannotStart:
        cure = "It is safe to delete, and is then made anew" if self._is_sqlite else "Check SEMVER_BOT_DATABASE_URL"
        return CannotStart(f"The database {self._name} cannot be opened: {cause}. {cure}.")


def cause_of(error: Exception) -> str:
    """Without the statement and its parameters."""
    return one_line(str(getattr(error, "orig", None) or error).split("\n")[0]).rstrip(".")


def _url_of(settings: Settings) -> sa.URL:
    if settings.database_url is None:
        return sa.URL.create("sqlite", database=str(settings.data_dir / "jobs.sqlite"))
    try:
        if (url := sa.make_url(settings.database_url)).get_backend_name() in ("postgres", "postgresql"):
            return url.set(drivername="postgresql+psycopg")
    except (sa.exc.ArgumentError, ValueError):
        pass
    raise CannotStart("SEMVER_BOT_DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/DATABASE.")
