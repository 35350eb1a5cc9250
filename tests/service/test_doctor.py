import subprocess
import sys

import pytest

from tests.postgres import PASSWORD
from tests.standin.bot import environment_for
from tests.standin.hub import app_pem, stamp
from tests.standin.project import Project

PARTS = ["git", "credentials", "permissions", "events", "webhook", "deliveries", "fetch", "database", "disk", "sandbox"]


def delivery(status):
    return {"status": f"HTTP {status}", "status_code": status, "delivered_at": stamp()}


@pytest.fixture
def doctor(hub, tmp_path):
    """Runs it on a sound set-up, but for the given settings. Gives the faults and all lines, each by part."""
    Project(hub)
    hub.deliveries.append(delivery(202))

    def run(**settings):
        environment = environment_for(hub, tmp_path / "data", **{"disk_budget_mib": 1, **settings})
        command = [sys.executable, "-m", "semver_bot", "doctor"]
        result = subprocess.run(command, env=environment, capture_output=True, text=True)
        lines = {line.split()[1]: line for line in result.stdout.splitlines()}
        faults = {part: line for part, line in lines.items() if line.startswith("FAULT")}
        assert (result.returncode, result.stderr) == (int(bool(faults)), "")
        for secret in (*hub.issued, hub.secret, app_pem().splitlines()[3], PASSWORD, "hunter2"):
            assert secret not in result.stdout
        return faults, lines

    return run


def test_a_sound_set_up_has_a_line_for_each_part_and_is_left_alone(doctor, hub, tmp_path):
    hub.hook["url"] = "https://github:hunter2@semver.example/webhook?key=hunter2"
    faults, lines = doctor()
    assert (faults, list(lines)) == ({}, PARTS)
    assert lines["webhook"].endswith("https://semver.example/webhook")
    assert not (tmp_path / "data").exists()


def test_each_fault_on_github_comes_with_its_cure(doctor, hub):
    hub.granted["checks"] = "read"
    hub.events.remove("merge_group")
    hub.hook["url"] = "https://semver.example/"
    hub.deliveries.insert(0, delivery(401))
    hub.fail("upload-pack", times=10)
    faults, _ = doctor()
    assert list(faults) == ["permissions", "events", "webhook", "deliveries", "fetch"]
    assert "on acme lacks `checks: write`. An owner there must accept" in faults["permissions"]
    assert "does not get merge_group" in faults["events"]
    assert "webhook secret" in faults["deliveries"]


def test_an_app_that_lacks_a_permission_and_an_installation(doctor, hub):
    del hub.permissions["merge_queues"]
    hub.projects.clear()
    hub.deliveries.clear()
    faults, lines = doctor()
    assert "The App lacks `merge_queues: read`" in faults["permissions"]
    assert "installed nowhere" in faults["fetch"]
    assert lines["deliveries"].startswith("note")


@pytest.mark.parametrize(
    ("settings", "part", "saying"),
    [
        ({"app_id": 1}, "credentials", "knows no App 1 with this key"),
        ({"private_key": "x"}, "credentials", "holds no RSA private key"),
        ({"app_id": "", "private_key": "", "webhook_secret": ""}, "credentials", "There are none"),
        ({"workers": "many"}, "settings", "SEMVER_BOT_WORKERS"),
    ],
)
def test_a_wrong_setting_is_named(doctor, settings, part, saying):
    faults, _ = doctor(**settings)
    assert list(faults) == [part]
    assert saying in faults[part]


def test_a_damaged_database_and_an_unusable_folder(doctor, tmp_path):
    (tmp_path / "data").write_text("")
    assert list(doctor()[0]) == ["disk"]
    (tmp_path / "data").unlink()
    (tmp_path / "data").mkdir()
    (tmp_path / "data/jobs.sqlite").write_text("garbled" * 100)
    assert "safe to delete" in doctor()[0]["database"]


def test_postgresql_is_tried_and_its_password_is_not_shown(doctor, postgres):
    assert doctor(database_url=postgres.url())[0] == {}
    assert "authentication failed" in doctor(database_url=postgres.url(password="hunter2"))[0]["database"]
