import contextlib
import csv
import io
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices.pressure import read_monitor_file
from devices.refusal import Refused
from tests.support.monitor_files import LAYOUTS, TODAY, made_up, outcome

EXPECTED = sorted((Path(__file__).parent / "exports").glob("*.expected.csv"))
EVERY_LAYOUT = {f"{batch}-{name}": layout for batch in LAYOUTS for name, layout in LAYOUTS[batch].items()}
TEXTS = [layout for layout in EVERY_LAYOUT.values() if not layout.keys() & {"xlsx", "encoding"}]


def read(data):
    return read_monitor_file(data, "export.csv", today=TODAY, zone=None, region=None)


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda path: path.name.split(".")[0])
def test_made_up_exports(expected):
    file = read(expected.with_name(expected.name.replace(".expected", "")).read_bytes())
    found = [f"{r.time:%Y-%m-%dT%H:%M},{r.systolic},{r.diastolic},{r.pulse or ''}" for r in file.readings]
    assert (found, file.left_out) == (expected.read_text().splitlines()[1:], {})


@pytest.mark.parametrize("name", EVERY_LAYOUT)
def test_layouts(name):
    for seed in (0, 1):
        verdict, detail = outcome(EVERY_LAYOUT[name], seed)
        assert verdict == "right", detail


def test_every_row_of_two_real_series(shared_data):
    for path in (shared_data / "blood-pressure" / "long").glob("*.csv"):
        rows = csv.DictReader(io.StringIO(path.read_text()))
        truth = sorted(int(row.get("sis") or row["systolic"]) for row in rows)
        assert sorted(reading.systolic for reading in read(path.read_bytes()).readings) == truth


SCRAPS = st.sampled_from(
    [*',;\t\n"/:.- 0９²月', "99999999999999", "0000", "Sys", "PM", "Average", "Nov", "\n\n"]
)


@settings(derandomize=True, deadline=None, max_examples=250)
@given(
    st.sampled_from(TEXTS), st.lists(st.tuples(st.integers(0, 300), st.integers(0, 30), SCRAPS), max_size=6)
)
def test_a_spoilt_file_is_refused_or_gives_possible_readings(layout, changes):
    text = made_up(layout, 0)[0].decode()
    for at, length, scrap in changes:
        text = text[:at] + scrap + text[at + length :]
    with contextlib.suppress(Refused):
        for reading in read(text.encode()).readings:
            assert 30 <= reading.diastolic <= reading.systolic - 10 <= 270
            assert reading.time.date() <= TODAY + timedelta(days=1)
