import json

import numpy as np
import pytest
from click.testing import CliRunner

from devices.simulated.wearer import fall, lying, still, walking, wear
from handlers.cli import main


@pytest.fixture
def recording(tmp_path):
    t, xyz, *_ = wear(still(20), walking(60, 45, limp=0.7), fall(), lying(39))
    path = tmp_path / "made-up.csv.gz"
    np.savetxt(path, np.column_stack([t, xyz * 9.81]), "%.3f", ",", header="t,x,y,z", comments="")
    return str(path)


def run(*arguments):
    return CliRunner().invoke(main, ["analyse", "steps", *arguments])


def test_json(recording):
    found = json.loads(run(recording, "--json").stdout)
    assert found["steps"] == pytest.approx(45, abs=2)
    assert (found["falls"], found["walked_again"]) == ([pytest.approx(80.6, abs=0.1)], [None])
    assert found["seconds"]["walking"] == pytest.approx(60, abs=2)
    assert [minute["start"] for minute in found["minutes"]] == [0, 60]


def test_words(recording):
    assert "Possible fall  at 80.6 s, not seen walking afterwards" in run(recording).stdout


def test_the_published_method_also_counts_the_rest(recording):
    assert json.loads(run(recording, "--json", "--method", "fft").stdout)["steps"] > 70


def test_goes_on_past_a_refused_file(recording, tmp_path):
    (tmp_path / "ecg.csv").write_text("t,mv\n0,1\n0.01,2\n")
    result = run(str(tmp_path / "ecg.csv"), recording, "--json")
    refused, read = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, "no column for x" in refused["error"], read["file"]) == (1, True, recording)
