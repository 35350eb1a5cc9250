"""One JSON object a line, with the id of the delivery that led to it."""

import json
import logging
import re
from contextvars import ContextVar
from datetime import UTC, datetime

delivery: ContextVar[str | None] = ContextVar("delivery", default=None)

# Nothing logs these on purpose. This is for what a library puts into an error message.
_SECRETS = re.compile(r"\bgh[su]_[\w.-]+|\beyJ[\w-]+\.[\w.-]+|(?<=Basic )[\w+/=]{20,}|(?<=://)[^/\s:@]+:[^/\s@]+(?=@)")
_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message"}


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            "delivery": delivery.get(),
            **{name: value for name, value in vars(record).items() if name not in _STANDARD_FIELDS},
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
        }
        line = json.dumps({name: value for name, value in fields.items() if value is not None}, default=str)
        return without_secrets(line)


def without_secrets(text: str) -> str:
    return _SECRETS.sub("[hidden]", text)


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.getLogger("semver_bot").setLevel(logging.INFO)
    # DBOS would add a plain-text handler to a logger that has none.
    logging.getLogger("dbos").addHandler(logging.NullHandler())
