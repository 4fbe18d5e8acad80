import gzip
import io
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices.refusal import Refused
from devices.water_file import read_log

PLAIN = "time,grams,stable\n2026-11-16T06:00:00,3000.5,1\n2026-11-16T06:00:05,3900,0\n"


def read(text):
    return read_log(io.BytesIO(text if isinstance(text, bytes) else text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        gzip.compress(PLAIN.encode(), mtime=0),
        PLAIN.encode("utf-16"),
        PLAIN.partition("\n")[2],
        f"Ward 3\n\n{PLAIN}time,grams,stable\n2026-11-16T06:00:10,OL,0\nTotal,6900.5,\n2026-11-16T06:0",
        "Stable;Weight (kg);Date;Time\nWAHR;3,0005;16.11.2026;06:00:00\nFALSCH;3,9;16.11.2026;06:00:05\n",
        "time,grams,stable\n11/16/26 6:00:05 AM,3900 g,US\n11/16/26 6:00:00 AM,3000.5 g,ST\n",
    ],
    ids=["plain", "gzip", "utf-16", "no-header", "untidy", "german", "american-newest-first"],
)
def test_spellings_of_one_log(text):
    log = read(text)
    assert [(log.time_of(at), grams, stable) for at, grams, stable in log.samples()] == [
        (datetime(2026, 11, 16, 6), 3000.5, True),
        (datetime(2026, 11, 16, 6, 0, 5), 3900, False),
    ]


@pytest.mark.parametrize(
    ("times", "first"),
    [
        (["2026-11-16T06:00:00+09:00", "2026-11-15T21:00:05Z"], "2026-11-16 06:00:00+09:00"),
        (["1794808800", "1794808805"], "2026-11-16 06:00:00+00:00"),
        (["1794808800000", "1794808805000"], "2026-11-16 06:00:00+00:00"),
        (["0", "5"], "0.0"),
        (["03/04/2026 23:59:55", "03/05/2026 00:00:00"], "2026-03-04 23:59:55"),
        (["03/04/2026 23:59:55", "04/04/2026 00:00:00"], "2026-04-03 23:59:55"),
        (["2026-10-25T01:59:50", "2026-10-25T01:59:55", "2026-10-25T01:00:00", "2026-10-25T01:00:05"], None),
    ],
)
def test_times_run_steadily(times, first):
    log = read("time,grams\n" + "".join(f"{time},3000\n" for time in times))
    assert list(log.seconds - log.seconds[0]) == [5 * n for n in range(len(times))]
    assert str(log.time_of(float(log.seconds[0]))) == (first or times[0].replace("T", " "))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("time,grams,stable\n", "no row with a time"),
        ("t,x,y,z\n0,0,0,1\n", "expected time,grams,stable"),
        (PLAIN.replace("3900", "lots"), "line 3: 'lots' is not a weight"),
        (PLAIN.replace("3000.5", "3000,5"), "line 2 has 4 values"),
        (PLAIN.replace(",0\n", ",2\n"), "line 3: stable must be"),
        (PLAIN.replace("T06:00:05", ""), "line 3: '2026-11-16' is not a time"),
        (PLAIN.replace(":05", ":05Z"), "more than one way"),
        (PLAIN.replace("2026-11-16T", "03/04/2026 "), "day and month"),
        (PLAIN.replace(":05", ":00"), "keep the seconds"),
        (PLAIN.replace("grams", "weight (lb)"), "g or kg"),
        (PLAIN.replace("stable", "grams 2"), "several columns"),
        (PLAIN.replace(",1\n", ",0\n"), "no weight is marked stable"),
        ("time,grams\n0,0\n5,-50\n", "do not tare"),
    ],
)
def test_refusals(text, complaint):
    with pytest.raises(Refused, match=complaint):
        read(text)


def test_the_limit(monkeypatch):
    monkeypatch.setattr("devices.water_file.MOST_ROWS", 2)
    with pytest.raises(Refused, match="over 2 lines"):
        read(PLAIN)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.integers(0, len(PLAIN)), st.integers(0, 25), st.text('0123456789,.:/-+ \n"eTZg', max_size=8))
def test_a_damaged_log_is_read_in_order_or_refused(place, length, noise):
    try:
        log = read(PLAIN[:place] + noise + PLAIN[place + length :])
    except Refused as refusal:
        assert str(refusal)
    else:
        assert list(log.seconds) == sorted(log.seconds)
        assert all(abs(grams) <= 100_000 for _, grams, _ in log.samples())
