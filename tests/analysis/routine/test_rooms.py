from datetime import UTC, datetime, timedelta

import pytest

from analysis.routine.rooms import unsafe_rooms
from analysis.routine.signs import Sign

START, HALF_HOUR = datetime(2026, 12, 1, tzinfo=UTC), timedelta(minutes=30)


@pytest.mark.parametrize(
    ("degrees", "now", "found"),
    [
        ([18, 12, 11, 10], 3, [("cold", 10)]),
        ([32, 33, 34], 3, [("hot", 34)]),
        ([18, 18, 9, 9], 3, []),  # Aired.
        ([9, 9, 9, 15], 3, []),
        ([9, 9, 9], 12, []),  # The thermometer has fallen silent.
    ],
)
def test_half_hourly_temperatures(degrees, now, found):
    signs = [Sign(START + n * HALF_HOUR, "lounge", "room-temperature", c) for n, c in enumerate(degrees)]
    assert [(room.state, room.celsius) for room in unsafe_rooms(signs, START + now * HALF_HOUR)] == found
