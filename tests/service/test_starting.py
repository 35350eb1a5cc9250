import json
import logging
import socket
import subprocess
import sys

import pytest

from semver_bot._errors import CannotStart
from semver_bot._github.site import Site
from semver_bot._service.credentials import Credentials, find_credentials
from semver_bot._service.logs import JsonLines
from semver_bot._service.settings import read_settings
from semver_bot._service.storage import Database, claim_data_dir
from tests.standin.bot import environment_for
from tests.standin.hub import app_pem


def start(hub, data_dir, **settings):
    """All that a server does before it listens."""
    environment = environment_for(hub, data_dir, **settings)
    parsed = read_settings(environment)
    credentials = find_credentials(environment, parsed.data_dir)
    claim_data_dir(parsed.data_dir)
    Database(parsed).prepare()
    return credentials


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"webhook_secret": " "}, "SEMVER_BOT_WEBHOOK_SECRET must be set too"),
        ({"app_id": "semver"}, "SEMVER_BOT_APP_ID must be a number"),
        ({"private_key": "hunter2"}, "SEMVER_BOT_PRIVATE_KEY holds no RSA private key"),
        ({"private_key": "", "private_key_file": "/no/key.pem"}, "/no/key.pem cannot be read"),
        ({"github_url": "github.com"}, "SEMVER_BOT_GITHUB_URL must be"),
        ({"github_url": "https://ghe.example/api/v3"}, "SEMVER_BOT_GITHUB_URL must be"),
        ({"workers": "0"}, "SEMVER_BOT_WORKERS is '0'"),
        ({"database_url": "mysql://me:hunter2@host/db"}, "must look like postgresql://"),
        ({"database_url": "hunter2"}, "must look like postgresql://"),
        ({"database_url": "postgres://me:hunter2@/db?host=/no/socket"}, "Check SEMVER_BOT_DATABASE_URL"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_is(hub, tmp_path, settings, message):
    with pytest.raises(CannotStart, match=message) as error:
        start(hub, tmp_path, **settings)
    assert "hunter2" not in str(error.value)


@pytest.mark.parametrize("name", ["credentials.json", "jobs.sqlite"])
def test_a_damaged_file_is_named_and_kept(hub, tmp_path, name):
    (tmp_path / name).write_text("damaged" * 100)
    with pytest.raises(CannotStart, match=name):
        start(hub, tmp_path, app_id="", private_key="", webhook_secret="")
    assert (tmp_path / name).read_text() == "damaged" * 100


def test_a_data_folder_has_one_server(hub, tmp_path):
    start(hub, tmp_path)
    with pytest.raises(CannotStart, match="Another server is using"):
        start(hub, tmp_path)
    with pytest.raises(CannotStart, match="cannot be written"):
        start(hub, tmp_path / "replica")


def test_a_key_is_read_however_it_was_saved(hub, tmp_path):
    (tmp_path / "key.pem").write_bytes(app_pem().replace("\n", "\r\n").encode("utf-16"))
    from_file = start(hub, tmp_path / "a", private_key="", private_key_file=tmp_path / "key.pem")
    on_one_line = start(hub, tmp_path / "b", private_key=app_pem().replace("\n", "\\n"))
    assert from_file.pem.strip() == on_one_line.pem.strip() == app_pem().strip()
    assert "PRIVATE" not in repr(from_file)


def test_saved_credentials_of_format_1_open(tmp_path):
    (tmp_path / "credentials.json").write_text(json.dumps({"id": 7, "pem": app_pem(), "webhook_secret": "s"}))
    assert find_credentials({}, tmp_path) == Credentials(7, app_pem(), "s")


def test_a_busy_port_is_one_line_and_exit_code_2(hub, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        command = [sys.executable, "-m", "semver_bot", "serve", "--port", str(busy.getsockname()[1])]
        result = subprocess.run(command, env=environment_for(hub, tmp_path), capture_output=True, text=True)
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)
    assert "Choose another --host or --port" in result.stderr


@pytest.mark.parametrize(
    ("url", "api"),
    [
        ("https://github.com", "https://api.github.com"),
        ("https://acme.ghe.com", "https://api.acme.ghe.com"),
        ("https://github.acme.example", "https://github.acme.example/api/v3"),
    ],
)
def test_each_kind_of_github_has_its_api(url, api):
    assert Site(url).api == api


def test_a_secret_in_a_message_does_not_reach_the_log():
    message = "ghs_1_ab.c-d eyJhbGci.eyJpc3.x Basic eC1hY2Nlc3MtdG9rZW46Z2hz postgresql://me:hunter2@db\nforged"
    line = JsonLines().format(logging.makeLogRecord({"msg": message, "levelname": "INFO"}))
    assert json.loads(line)["message"] == "[hidden] [hidden] Basic [hidden] postgresql://[hidden]@db\nforged"
    assert "\n" not in line
