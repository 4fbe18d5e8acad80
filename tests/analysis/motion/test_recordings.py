"""The targets, on public recordings of real people."""

import csv

import numpy as np
import pytest

from analysis.motion.minutes import analyse_chunks
from analysis.motion.summary import summarise
from devices.motion_file import read_motion


def analysed(shared_data, wanted):
    with (shared_data / "steps/index.csv").open() as index:
        for row in filter(wanted, csv.DictReader(index)):
            with (shared_data / "steps" / row["file"]).open("rb") as source:
                yield row, summarise(list(analyse_chunks(read_motion(source))))


@pytest.mark.parametrize(("sources", "most"), [("ipol weallwalk oxford", 0.047), ("semiogram", 0.09)])
def test_steps(shared_data, sources, most):
    found = analysed(shared_data, lambda row: row["source"] in sources)
    assert np.mean([abs(summary.steps / int(row["steps"]) - 1) for row, summary in found]) <= most


def test_falls_running_and_false_steps(shared_data):
    found = list(analysed(shared_data, lambda row: row["source"] in ("sisfall", "hapt")))
    fell, others, ran = (
        [summary for row, summary in found if (row["kind"] == kind) == wanted]
        for kind, wanted in (("fall", True), ("fall", False), ("run", True))
    )
    resting = [summary for row, summary in found if row["steps"] == "0"]
    assert np.mean([len(summary.falls) == 1 for summary in fell]) >= 0.95
    assert not any(fall.walked_again for summary in fell for fall in summary.falls)
    assert np.mean([bool(summary.falls) for summary in others]) <= 0.005
    assert all(summary.seconds["running"] > summary.seconds["walking"] for summary in ran)
    assert 3600 * sum(s.steps for s in resting) / sum(s.worn_seconds for s in resting) <= 15
