import json
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices import wire
from devices.events import ROLES, Panic, Reading, Sensed, Status
from devices.sources.zigbee import Sensors

NOW = datetime(2026, 12, 1, tzinfo=UTC)


def heard(role, kind, *messages, apart=60):
    sensors = Sensors({"s": (role,)})
    sent = [
        (json.dumps(m).encode(), False, NOW + timedelta(seconds=n * apart)) for n, m in enumerate(messages)
    ]
    return [event for message in sent for event in sensors.events("s", *message) if isinstance(event, kind)]


@pytest.mark.parametrize(
    ("role", "field", "sent", "values"),
    [
        ("motion", "occupancy", [True, True, False, False], [1, 1, 0]),
        ("motion", "presence", [True, True, True], [1]),
        ("door", "contact", [True, False, False, True], [0, 1, 0]),
        ("fridge", "contact", [False, "ajar", None], [1]),
        ("bed", "contact", [True, True, False], [1, 0]),
        ("power", "power", [2, 1800, 1790, 3], [0, 1800, 0]),
        ("water", "flow", [4.5, 0], [4.5, 0]),
        ("room-temperature", "temperature", [19.5, 19.5, -327.68, -2], [19.5, 19.5, -2]),
    ],
)
def test_a_repeated_state_is_no_new_activity(role, field, sent, values):
    assert [event.value for event in heard(role, Sensed, *({field: value} for value in sent))] == values


@pytest.mark.parametrize(
    ("messages", "apart", "panics"),
    [
        ([{"action": "emergency"}], 60, 1),
        ([{"action": "hold"}, {"action": "release"}, {"action": ""}, {"action": "single"}], 2, 1),
        ([{"action": "single"}, {"action": "single"}], 60, 2),
        ([{"action": "off"}, {"action": ""}, {"action": None, "click": ""}], 60, 1),
        ([{"action": "single"}] * 6, 4, 2),
        ([{"sos": True}, {"sos": True, "battery": 80}, {"sos": True, "battery": 79}], 3600, 1),
        ([{"sos": True, "last_seen": "2026-12-01T00:00:00Z"}] * 2, 3600, 1),
        ([{"sos": True, "battery": 80}] * 2, 3600, 2),  # A button that never clears its flag.
        ([{"alarm": True}, {"alarm": False}, {"alarm": True}], 60, 2),
        ([{"battery": 80}, {"action": None}, {"sos": False}], 60, 0),
        (["ON", "OFF"], 60, 1),
    ],
)
def test_presses(messages, apart, panics):
    assert len(heard("panic", Panic, *messages, apart=apart)) == panics


def test_a_message_that_waited_keeps_its_time():
    for seen in ("2026-11-30T23:00:00Z", (NOW.timestamp() - 3600) * 1000):
        assert heard("panic", Panic, {"action": "sos", "last_seen": seen})[0].at == NOW - timedelta(hours=1)
    assert heard("panic", Panic, {"action": "sos", "last_seen": "2094-01-01T00:00:00Z"})[0].at == NOW


def test_vitals_of_an_empty_bed_or_sent_again_are_no_readings():
    seat = {"systolic": 130, "diastolic": 80, "pulse": 70}
    found = heard("vitals", Reading, {"heart_rate": 0}, {"breathing_rate": 14}, seat, seat)
    assert [reading.values for reading in found] == [{"breaths": 14}, seat]


def test_availability():
    sensors = Sensors({"hall": ("motion",), "bed": ("bed",)})
    assert sensors.events("hall/availability", b"offline", True, NOW) == [Status(NOW, "hall", False)]
    assert sensors.events("hall/availability", b'{"state":"online"}', True, NOW) == []
    down = sensors.events("bridge/state", b'{"state":"offline"}', False, NOW)
    assert down == [Status(NOW, "hall", False), Status(NOW, "bed", False)]


FIELDS = ["occupancy", "contact", "power", "temperature", "pulse", "sos", "action", "battery", "last_seen"]
VALUES = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.lists(st.integers())


@settings(derandomize=True, deadline=None)
@given(st.binary() | st.dictionaries(st.sampled_from(FIELDS), VALUES).map(lambda d: json.dumps(d).encode()))
def test_any_message_gives_events_that_can_be_sent(payload):
    events = Sensors({"s": (*ROLES, "panic", "vitals")}).events("s", payload, False, NOW)
    assert list(wire.decode(wire.encode(events)).events) == events
