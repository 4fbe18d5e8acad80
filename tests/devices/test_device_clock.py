from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from devices.device_clock import measured_at
from devices.events import Reading

ZONE = ZoneInfo("America/New_York")


def wall(text):
    return text and datetime.fromisoformat(text if text[4] == "-" else f"2026-{text}")


def reading(received, taken, shown=None, flags=()):
    return Reading(
        wall(received).replace(tzinfo=ZONE), "weight", {"kg": 70}, flags, None, wall(taken), wall(shown)
    )


def when(readings):
    return [at and f"{at.astimezone(ZONE):%m-%d %H:%M}" for at in measured_at(readings, ZONE)]


@pytest.mark.parametrize(
    ("shown", "taken", "meant"),
    [
        (None, [None], ["12-10 08:00"]),
        (None, ["12-09 20:00", "12-10 07:59"], ["12-09 20:00", "12-10 07:59"]),
        (None, ["12-08 20:00", "12-09 07:59"], [None, None]),  # A day slow.
        (None, ["12-09 19:59"], [None]),  # Morning set as evening.
        (None, ["12-10 07:55", "12-11 07:59"], [None, None]),  # A day fast.
        (None, ["12-08 23:30", "12-09 19:00", "12-10 07:00"], [None, "12-09 19:00", "12-10 07:00"]),
        (None, ["2020-01-01 00:03"], [None]),
        (None, ["2094-01-01 00:03", "12-10 07:59"], [None, "12-10 07:59"]),
        ("12-10 08:01", ["10-20 09:00", "2020-01-01 00:03"], ["10-20 09:00", None]),  # Across summer time.
        ("12-10 22:00", ["12-10 10:00", "12-10 21:59"], ["12-09 20:00", "12-10 07:59"]),  # Another zone.
        ("2020-01-03 10:00", ["2020-01-02 10:00", "2020-01-03 09:58"], [None, "12-10 07:58"]),
        ("2020-01-01 00:00", ["2020-01-01 00:00"], [None]),  # Standing still.
    ],
)
def test_a_memory_received_at_eight_on_the_tenth_of_december(shown, taken, meant):
    assert when([reading("12-10 08:00", time, shown) for time in taken]) == meant


def test_a_clock_that_says_it_is_unset():
    assert when([reading("12-10 08:00", "12-10 08:00", flags=("clock-unset",))]) == [None]


def test_a_clock_an_hour_out_near_midnight():
    assert when([reading("12-10 00:30", "12-09 23:30"), reading("12-11 23:30", "12-12 00:30")]) == [
        None,
        None,
    ]


def test_visits_that_waited_for_one_upload_are_judged_apart():
    visits = [reading("12-09 08:00", "12-08 08:00"), reading("12-10 08:00", "12-10 08:00")]
    assert when(visits) == [None, "12-10 08:00"]
