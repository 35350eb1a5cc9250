"""The App's credentials: from the environment, or as the set-up page saved them."""

import os
from collections.abc import Mapping
from pathlib import Path

import msgspec
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from msgspec import Struct

from semver_bot._errors import CannotStart
from semver_bot._text import decode

_ID, _KEY, _SECRET = "SEMVER_BOT_APP_ID", "SEMVER_BOT_PRIVATE_KEY", "SEMVER_BOT_WEBHOOK_SECRET"
_FILE_NAME = "credentials.json"


class Credentials(Struct, frozen=True):
    """Named as GitHub names them when it registers an App."""

    id: int
    pem: str
    webhook_secret: str

    def __repr__(self) -> str:
        return f"Credentials(id={self.id})"


def find_credentials(environment: Mapping[str, str], data_dir: Path) -> Credentials | None:
    given = {name: environment.get(name, "").strip() for name in (_ID, _KEY, _SECRET)}
    key_file = environment.get(f"{_KEY}_FILE")
    if key_file and not given[_KEY]:
        given[_KEY] = decode(_read(Path(key_file))).strip() or "an empty file"
    if not any(given.values()):
        return _saved(data_dir / _FILE_NAME)
    if missing := [name for name, value in given.items() if not value]:
        raise CannotStart(f"{' and '.join(missing)} must be set too. Or set none of the three, to register a new App.")
    if not given[_ID].isdecimal():
        raise CannotStart(f"{_ID} must be a number. It is the App ID on the App's settings page.")
    # Many secret stores can hold only one line.
    pem = _checked(given[_KEY].replace("\\n", "\n"), key_file or _KEY)
    return Credentials(int(given[_ID]), pem, given[_SECRET])


def save_credentials(credentials: Credentials, data_dir: Path) -> Path:
    """Whole or not at all, and for the owner's eyes only."""
    draft = data_dir / f"{_FILE_NAME}.new"
    with open(draft, "wb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
        file.write(msgspec.json.encode(credentials))
        file.flush()
        os.fsync(file.fileno())
    return draft.replace(data_dir / _FILE_NAME)


def _saved(file: Path) -> Credentials | None:
    if not file.exists():
        return None
    try:
        credentials = msgspec.json.decode(decode(_read(file)), type=Credentials)
    except msgspec.DecodeError as error:
        raise CannotStart(f"{file} is damaged ({error}). Restore it, or delete it to register a new App.") from None
    _checked(credentials.pem, str(file))
    return credentials


def _read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise CannotStart(f"{file} cannot be read: {error.strerror}. Check its path and its owner.") from None


def _checked(pem: str, source: str) -> str:
    try:
        if isinstance(load_pem_private_key(pem.encode(), None), RSAPrivateKey):
            return pem
    except (ValueError, TypeError, UnsupportedAlgorithm):
        pass
    raise CannotStart(f"{source} holds no RSA private key. Use the whole .pem file from the App's settings page.")
