from datetime import UTC, date, datetime, timedelta

from analysis.routine.nights import Night, Trend, nights, trend
from analysis.routine.signs import Sign

NIGHT = [(-10, 1), (-9, 0), (-2, 1), (1, 0), (1.005, 1), (3, 0), (3.25, 1), (7, 0)]


def at(hour):
    return datetime(2026, 12, 1, tzinfo=UTC) + timedelta(hours=hour)


def found(alive):
    signs = [Sign(at(hour), "mat", "bed", value) for hour, value in NIGHT]
    return nights(signs + [Sign(at(hour), "mat", "alive", 1) for hour in alive], UTC)


def test_a_nap_and_turning_over_are_left_out():
    assert found(range(-12, 12)) == [Night(date(2026, 12, 1), at(-2), at(7), 8.74, 1)]


def test_a_night_that_is_not_over_or_not_watched_is_not_reported():
    assert found(range(-12, 8)) == []
    assert found([*range(-12, 3), *range(8, 12)]) == []


def test_trend():
    month = [Night(date(2026, 12, day), at(0), at(8), 8, 3 if day > 21 else 1) for day in range(1, 29)]
    assert trend(month, date(2026, 12, 28)) == Trend(8, 3, 0, 2)
    assert trend(month, date(2026, 12, 28)).marked
    assert not trend(month, date(2026, 12, 21)).marked
    assert trend(month, date(2026, 12, 9)) is None
