import json

import pytest
from click.testing import CliRunner

from handlers.cli import main


@pytest.fixture
def log(tmp_path):
    def write(*weights):
        rows = (f"2026-11-16T06:{n // 12:02}:{n % 12 * 5:02},{grams},1\n" for n, grams in enumerate(weights))
        (tmp_path / "made-up.csv").write_text("time,grams,stable\n" + "".join(rows))
        return str(tmp_path / "made-up.csv")

    return write


def run(*arguments):
    return CliRunner().invoke(main, ["analyse", "water", *arguments])


def test_json_goes_on_past_a_missing_file(log):
    result = run("missing.csv", log(3000, 3000, 2950.5), "--json")
    missing, found = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, missing) == (1, {"file": "missing.csv", "error": "No such file or directory"})
    assert found["pours"] == [{"time": "2026-11-16T06:00:10", "grams": 49.5}]


def test_a_jug_needs_its_setting_and_the_report_says_so(log):
    jug = log(*(weight for grams in (1400, 1300, 1200, 1100) for weight in [0] * 3 + [grams] * 5))
    assert "add --lifted" in run(jug).stdout
    assert "2026-11-16    300 g in 3 pours\n" in run(jug, "--lifted").stdout
