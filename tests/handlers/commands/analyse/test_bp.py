import json

import pytest
from click.testing import CliRunner
from PIL import Image

from handlers.cli import main


@pytest.fixture
def run(tmp_path):
    def run(text, *arguments, region=""):
        (tmp_path / "week.csv").write_text(text)
        command = ["analyse", "bp", str(tmp_path / "week.csv"), *arguments]
        return CliRunner().invoke(main, command, env={"TELECARE_REGION": region})

    return run


def first(result):
    return json.loads(result.stdout)["readings"][0]


def test_json_in_the_patients_zone(run):
    reading = first(run("time,sys,dia\n2024-03-01T23:30:00Z,130,80", "--json", "--timezone", "Asia/Tokyo"))
    assert [reading[key] for key in ("time", "systolic", "diastolic", "pulse")] == [
        "2024-03-02T08:30",
        130,
        80,
        None,
    ]


def test_words_and_chart(run, tmp_path):
    rows = "".join(f"2024-03-0{day} {hour}:00,140,80\n" for day in range(1, 8) for hour in (10, 20))
    report = run(f"time,sys,dia\n{rows}2024-03-08 10:00,0,0", "--chart", str(tmp_path / "charts")).stdout
    assert "Home mean      140/80 (12 readings on 6 days): high" in report
    assert "Trend          not enough readings" in report
    assert "1 row with impossible values" in report
    assert Image.open(tmp_path / "charts" / "week.png").size == (900, 540)


def test_an_open_date_order(run):
    text = "date,sys,dia\n03/04/2024,130,80"
    assert (run(text).exit_code, "--day-first" in run(text).stderr) == (1, True)
    assert first(run(text, "--json", "--month-first"))["time"] == "2024-03-04T00:00"
    assert first(run(text, "--json", region="GB"))["time"] == "2024-04-03T00:00"


def test_two_users(run):
    text = "date,sys,dia,user\n2024-03-01,130,80,Ann\n2024-03-01,150,90,Tom"
    assert "Ann and Tom; choose with --user" in json.loads(run(text, "--json").stdout)["error"]
    assert first(run(text, "--json", "--user", "tom"))["systolic"] == 150
    assert run(text, "--user", "Eve").exit_code == 1


def test_an_unknown_zone(run):
    assert "Mars is not a time zone" in run("", "--timezone", "Mars").stderr
