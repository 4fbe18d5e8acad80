import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices import wire
from devices.events import Panic, Reading, Sensed, Signal, Status, Weighings

NOW = datetime(2026, 12, 1, 8, tzinfo=UTC)
STORED = Reading(NOW, "weight", {"kg": 70}, ("movement",), 1, datetime(2026, 12, 1), datetime(2026, 12, 2), 4)
EVENTS = (
    STORED,
    Weighings(NOW, ((0, 3000.5, True), (5, 3000, None))),
    Sensed(NOW, "台所", "motion", 1),
    Panic(NOW, "pendant"),
    Status(NOW, "hall", False, 0, True),
    Signal(NOW, "ecg", 256, 0.001, b"\x01\x00\xff\xff"),
)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.datetimes().map(str),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("kg", max_size=2), inner, max_size=2),
    max_leaves=4,
)


def body(*events, **more):
    return json.dumps({"version": 1, "events": events, **more}).encode()


def test_every_event_and_its_key_survive_the_wire():
    pulled = wire.decode(wire.encode(EVENTS, "c1"))
    assert pulled == wire.Pulled(EVENTS, "c1")
    assert [event.key for event in pulled.events] == [event.key for event in EVENTS]
    assert len({event.key for event in EVENTS}) == len(EVENTS)


def test_keys_know_a_repeat():
    later, live = NOW + timedelta(days=1), Reading(NOW, "weight", {"kg": 70})
    assert STORED.key == replace(STORED, at=later, device_now=None, values={"kg": 70.0}).key
    assert STORED.key != replace(STORED, user=2).key
    assert live.key != replace(live, at=later).key
    assert Panic(NOW, "a").key == Panic(NOW.astimezone(timezone(timedelta(hours=9))), "a").key


def test_keys_do_not_change_between_releases():
    assert [STORED.key, Panic(NOW, "pendant").key] == [
        "8d5790f912ea5c0969d7b6ef75c08d8f",
        "34affd9b785bbdd3febc431526cf1cb5",
    ]


@pytest.mark.parametrize(
    ("sent", "complaint"),
    [
        (b"{", "not JSON"),
        pytest.param(b"[" * 100_000, "not JSON", id="nested"),
        pytest.param(b" " * 1_000_001, "over 1000000 bytes", id="long"),
        pytest.param(body(*[{}] * 1001), "at most 1000", id="many"),
        (body(version=2), "version"),
        (body({"type": "panic", "at": "2026-12-01T08:00Z"}), "event 1: sensor is missing"),
        (body({"type": "panic", "at": "2026-12-01T08:00", "sensor": "a"}), "offset"),
        (body({"type": "status", "at": "0001-01-01T00:00+09:00"}), "between 1970 and 2200"),
        (body({"type": "status", "at": "2026-12-01T08:00Z", "batery": 3}), "unknown field 'batery'"),
        (
            body({"type": "reading", "at": "2026-12-01T08:00Z", "kind": "a", "values": {"a": 1e999}}),
            "numbers",
        ),
    ],
)
def test_a_bad_body_is_explained(sent, complaint):
    with pytest.raises(ValueError, match=complaint):
        wire.decode(sent)


def test_batches_fit_and_lose_nothing():
    events = [Signal(NOW, "ecg", 256, 0.001, bytes(60_000))] * 30 + [Status(NOW)] * 1500
    with pytest.raises(ValueError, match="too much"):
        wire.encode(events)
    bodies = [wire.encode(batch, "c" * 200) for batch in wire.batches(events)]
    assert [event for sent in bodies for event in wire.decode(sent).events] == events


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.sampled_from(EVENTS), st.data(), JSON)
def test_any_value_in_any_field_is_refused_or_survives(event, data, value):
    item = json.loads(wire.encode([event]))["events"][0]
    item[data.draw(st.sampled_from(sorted(item)))] = value
    try:
        (read,) = wire.decode(body(item)).events
    except ValueError as error:
        assert str(error).startswith("event 1: ")
    else:
        (again,) = wire.decode(wire.encode([read])).events
        assert (again, again.key) == (read, read.key)


def test_the_example_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "device-formats.md").read_text(encoding="utf-8")
    example = page.split("```json")[1].split("```")[0]
    assert [type(event) for event in wire.decode(example.encode()).events] == [Reading, Weighings, Panic]
