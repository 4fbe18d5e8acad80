import pytest
from click.testing import CliRunner

from bot.devices.registering import gateway_for
from handlers.cli import main
from tests.support import radio

ADDRESS = "AA:BB:CC:DD:EE:FF"


@pytest.fixture
def run(clinic, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TELECARE_DATABASE", clinic.enrol().database.address)
    return lambda line, **env: CliRunner().invoke(main, line.split(), env=env)


def test_a_device_is_added_listed_and_removed(clinic, run):
    assert "needs a token" in run("device add p1 hub mqtt://u:secret@hub/z?panic=pendant --home").output
    assert run("device list").output == "p1\thub\thome\tmqtt://hub/z?panic=pendant\tnever\n"
    assert gateway_for(clinic.bot.look(), run("device token p1").output.strip()).patient == "p1"
    assert run("device remove p1 hub").exit_code == 0
    assert run("device list p1").output == ""


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("device add f1 pot", 'no patient has the id "f1"'),
        ("device add p1 pot serial:///dev/ttyUSB0?make=acme", "make must be one of"),
        ("device remove p1 pot", 'no device named "pot"'),
        ("device pair nonsense", "looks like ble://"),
        ("gateway", "TELECARE_PUBLIC_URL is not set"),
    ],
)
def test_a_mistake_is_named_in_one_line(run, line, cause):
    result = run(line)
    assert (result.exit_code, result.output.count("\n")) == (1, 1)
    assert cause in result.output


def test_a_gateway_will_not_take_another_file_for_its_queue(run, tmp_path):
    (tmp_path / "notes.txt").write_text("not a database at all, but long enough to be looked at as one")
    settings = {"TELECARE_PUBLIC_URL": "http://127.0.0.1:1", "TELECARE_GATEWAY_TOKEN": "abc"}
    assert "--queue" in run("gateway --queue notes.txt", **settings).output


def test_a_gateway_sends_its_token_only_over_https(run):
    assert "must be https" in run("gateway", TELECARE_PUBLIC_URL="http://care.invalid").output


def test_a_monitor_is_found_and_paired(run, monkeypatch):
    monitor = radio.install(monkeypatch)[ADDRESS] = radio.Device({}, "BP\x1b monitor", (0x1810,))
    assert run("device scan --seconds 0").output == f"ble://{ADDRESS}\tBP monitor\tblood-pressure\n"
    assert run(f"device pair ble://{ADDRESS}").output == "Paired.\n"
    assert monitor.paired
