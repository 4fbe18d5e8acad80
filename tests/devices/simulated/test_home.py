from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from analysis.water import Pot, follow
from devices.events import Sensed
from devices.simulated.home import Home, pot_events, sensor_events

START = datetime(2026, 12, 1, tzinfo=UTC)
NOON, END = START + timedelta(hours=12, seconds=7), START + timedelta(days=1)


@pytest.mark.parametrize("events", [sensor_events, pot_events])
def test_a_day_is_the_same_however_it_is_cut(events):
    assert events(Home(), START, END) == events(Home(), START, NOON) + events(Home(), NOON, END) != []


def test_her_pot_is_poured_from():
    samples = (sample for event in pot_events(Home(), START, END) for sample in event.log())
    assert sum(event.kind == "pour" for event in follow(Pot(), samples)) >= 3


def test_after_a_collapse_the_sensors_live_on_and_see_nothing():
    events = sensor_events(replace(Home(), collapse=NOON), NOON, END)
    assert {event.role for event in events if isinstance(event, Sensed)} == {"room-temperature"}
