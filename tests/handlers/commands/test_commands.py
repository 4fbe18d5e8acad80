import csv
import io
import json
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from bot import deadlines, inbox
from bot.incoming import Incoming
from handlers.cli import main
from handlers.settings import Settings
from tests.support.clinic import HANA, KEN, nurse, patient, roster, usual

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
TWILIO = {"TWILIO_ACCOUNT_SID": "AC1", "TWILIO_AUTH_TOKEN": "secret-token", "TWILIO_FROM": "+12025550100"}


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(".env").write_text("TELECARE_DATABASE=care.db\n")
    Path("roster.csv").write_text(roster(usual("weight")))


def run(*arguments, status=0, env=None):
    result = CliRunner().invoke(main, list(map(str, arguments)), env=env, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def exported(what):
    return [json.loads(line) for line in run("export", what, "--format", "jsonl").splitlines()]


def texts(*said):
    bot = Settings.load().bot(time.time)
    for number, (address, text) in enumerate(said):
        inbox.receive(bot, Incoming("sms", address, text, f"SM{number}"))
    deadlines.tick(bot)


def test_enrol_adds_and_then_updates():
    assert [run("enrol", "roster.csv") for _ in range(2)] == [
        "4 added, 0 updated.\n",
        "0 added, 4 updated.\n",
    ]
    assert Path("care.db").stat().st_mode & 0o077 == 0


def test_enrol_names_the_row():
    Path("bad.csv").write_text(roster([patient(), nurse(phone="12")]))
    assert "bad.csv: row 3: the phone number" in run("enrol", "bad.csv", status=1)


def test_remind_queues_for_those_on_the_plan_who_are_not_paused():
    run("enrol", "roster.csv")
    assert [run("remind", plan, "--all") for plan in ("weight", "oxygen")] == ["1 queued.\n", "0 queued.\n"]
    texts()
    assert any("your weight" in message["text"] for message in exported("messages"))
    run("pause", "p1", "--until", "2099-01-01")
    assert "p1 is paused" in run("remind", "weight", "p1")
    run("resume", "p1")
    assert run("remind", "oxygen", "p1") == "1 queued.\n"


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("remind wieght p1", 1, 'did you mean "weight"'),
        ("remind weight p1 f1", 1, 'no patient has the id "f1"'),
        ("remind weight", 2, "either"),
        ("remind weight p1 --all", 2, "either"),
        ("pause p9", 1, 'nobody has the id "p9"'),
        ("pause p1 --until 2020-01-01", 1, "has passed"),
        ("discharge f1 f2 c1", 1, "nobody to alert"),
    ],
)
def test_a_wrong_argument_is_named(arguments, status, cause):
    run("enrol", "roster.csv")
    assert cause in run(*arguments.split(), status=status)


def test_exports():
    run("enrol", "roster.csv")
    texts((HANA, "120 70"), (HANA, "0"), (HANA, "135 80"), (HANA, "=1+1 こんにちは"), (HANA, "#"))
    first, second = exported("readings")
    assert (first["withdrawn"], second["withdrawn"], second["source"]) == (True, False, "sms")
    assert second["values"] == {"systolic": 135, "diastolic": 80, "pulse": None}
    assert [(a["level"], a["state"], a["taken_by"]) for a in exported("alerts")][-1] == (
        "emergency",
        "open",
        None,
    )
    as_csv = run("export", "messages", "--format", "csv")
    cells = [cell for row in csv.reader(io.StringIO(as_csv)) for cell in row]
    assert as_csv.startswith("\ufeffid,") and "'=1+1 こんにちは" in cells
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)


def test_a_mistyped_database_is_not_made_by_looking_at_it():
    assert "there is no care.db" in run("export", "readings", status=1)


def test_rehearse_prints_one_event_a_line():
    events = list(
        map(
            json.loads,
            run("rehearse", EXAMPLES / "roster.csv", EXAMPLES / "morning.txt", "--json").splitlines(),
        )
    )
    reading, alert = (event for event in events if event["event"] != "sent")
    values = {"systolic": 135, "diastolic": 80, "pulse": None}
    assert reading == {
        "at": "2026-12-01T08:10:00-05:00",
        "event": "reading",
        "patient": "p1",
        "kind": "blood-pressure",
        "values": values,
    }
    assert (alert["id"], alert["patient"], alert["level"]) == (1, "p1", "emergency")
    assert {event["channel"] for event in events if event.get("to") == KEN} == {"sms", "voice"}
    assert not Path("care.db").exists()


def test_a_script_has_line_breaks_empty_texts_and_mail():
    Path("roster.csv").write_text(roster([patient(phone="", email="Hana@example.org"), nurse()]))
    Path("script").write_bytes(
        b"\xef\xbb\xbf2026-12-01T07:00Z\r\n\r\n2026-12-01T08:00Z hana@example.org\r\n"
        b"2026-12-01T09:00Z HANA@example.org 135\\n80\r\n"
    )
    assert '= blood-pressure {"systolic": 135' in run("rehearse", "roster.csv", "script")


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("", "at least one line"),
        ("2026-12-01T07:00", "line 1: the time needs its offset"),
        ("2026-12-01T07:00Z\ntomorrow", 'line 2: "tomorrow" is not a time'),
        ("2026-12-01T07:00Z\n2026-12-01T06:00Z", "line 2: the time is before"),
        ("2026-12-01T07:00Z Hana 135 80", 'line 1: "Hana" is not a phone number'),
    ],
)
def test_a_wrong_script_is_named(script, cause):
    Path("script").write_text(script)
    assert cause in run("rehearse", "roster.csv", "script", status=1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"TELECARE_PUBLIC_URL": ""}, "TELECARE_PUBLIC_URL is not set"),
        ({"TELECARE_PUBLIC_URL": "care.example.org"}, "TELECARE_PUBLIC_URL must be"),
        ({"TELECARE_DATABASE": "nowhere/care.db"}, "TELECARE_DATABASE: cannot open"),
        ({"TELECARE_DATABASE": "roster.csv"}, "TELECARE_DATABASE: "),
        ({"TELECARE_DATABASE": "mysql://me:secret-token@db/care"}, "TELECARE_DATABASE must be"),
        ({"TELECARE_REGION": "UK"}, "TELECARE_REGION must be"),
        ({"TELECARE_PLANS": "nowhere"}, "TELECARE_PLANS must be"),
        ({"TELECARE_SMS_PER_SECOND": "fast"}, "TELECARE_SMS_PER_SECOND must be"),
        ({"TWILIO_AUTH_TOKEN": ""}, "TWILIO_AUTH_TOKEN is not set"),
        ({"TWILIO_FROM": "Clinic"}, "TWILIO_FROM must be"),
        (dict.fromkeys(TWILIO, ""), "no channel is set"),
    ],
)
def test_a_wrong_setting_stops_start_up_with_one_line(change, cause):
    env = TWILIO | {"TELECARE_PUBLIC_URL": "https://care.example.org", "TWILIO_API_URL": "http://127.0.0.1:9"}
    output = run("serve", status=1, env=env | change)
    assert cause in output and output.count("\n") == 1 and "secret-token" not in output
