import json

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from devices.simulated.heart import Heart
from handlers.cli import main


@pytest.fixture
def save(tmp_path):
    def save(name, heart):
        mv = heart.samples(0, 30)
        rows = np.column_stack([np.arange(len(mv)) / 256, mv])
        np.savetxt(tmp_path / name, rows, "%.4f", ",", header="t,mv", comments="")
        return str(tmp_path / name)

    return save


def run(*arguments):
    return CliRunner().invoke(main, ["analyse", "ecg", *arguments])


def test_json(save):
    file = save("made-up.csv", Heart())
    assert json.loads(run(file, "--json").stdout) == {
        "file": file,
        "beats": pytest.approx(Heart().beats(0, 30), abs=0.02),
        "heart_rate": 72,
        "rhythm": "regular",
        "pauses": [],
        "spells": [],
    }


@pytest.mark.parametrize(
    ("heart", "words"),
    [
        (Heart(60, pause=(10, 13)), "Pause of 4.0 s at 9.5 s"),
        (Heart(150), "Very fast, 150 a minute"),
        (Heart(loose_lead=(0, 30)), "Unreadable, please check the sensor."),
    ],
)
def test_words(save, heart, words):
    assert words in run(save("made-up.csv", heart)).stdout


def test_goes_on_past_a_refused_file_and_draws_the_others(save, tmp_path):
    (tmp_path / "diary.csv").write_text("date,weight\n2026-12-01,68\n")
    files = str(tmp_path / "diary.csv"), save("loose.csv", Heart(loose_lead=(0, 30)))
    result = run(*files, "--json", "--gif", str(tmp_path / "new/gifs"))
    refused, loose = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, "not an ECG" in refused["error"]) == (1, True)
    assert (loose["heart_rate"], loose["rhythm"], loose["beats"]) == (None, "unreadable", [])
    with Image.open(tmp_path / "new/gifs/loose.gif") as picture:
        assert (picture.size, picture.n_frames) == ((200, 120), 6)
