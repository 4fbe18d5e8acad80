from datetime import UTC, datetime, timedelta

import pytest

from devices.device_clock import measured_at
from devices.device_user import whose
from devices.events import Reading, Signal, Status
from devices.gatt.stream import CONTROL_UUID, DATA_UUID, SERVICE_UUID
from devices.sources import SourceError, open_source
from devices.sources.bluetooth import Nearby, pair, scan
from tests.support import radio
from tests.support.radio import GLUCOSE, RECORDS, Device, gatt_time, glucose_packet, pressure_packet
from tests.support.sources import Puller, eventually, trouble

MAC = "AA:BB:CC:DD:EE:01"
WALL = datetime(2026, 12, 1, 8, 0)
NOW = WALL.replace(tzinfo=UTC)


@pytest.fixture
def devices(monkeypatch):
    return radio.install(monkeypatch)


def opened(mac=MAC):
    return Puller(open_source(f"ble://{mac}", lambda: NOW))


def test_scan_puts_health_devices_first(devices):
    devices["AA:BB:CC:DD:EE:02"] = Device({}, "Speaker")
    devices[MAC] = Device({}, "Cuff", advertises=(0x1810, SERVICE_UUID))
    assert scan(0.01) == [
        Nearby(f"ble://{MAC}", "Cuff", ("blood-pressure", "wearable")),
        Nearby("ble://AA:BB:CC:DD:EE:02", "Speaker", ()),
    ]


def test_pair(devices):
    with pytest.raises(SourceError, match=r"could not pair.*not found"):
        pair(f"ble://{MAC}")
    devices[MAC] = Device({})
    pair(f"ble://{MAC.lower()}")
    assert devices[MAC].paired


@pytest.mark.parametrize(
    ("characteristic", "packet", "values"),
    [
        (0x2A35, "047c00560061003c00", {"systolic": 124, "diastolic": 86, "pulse": 60}),
        (0x2A9D, "00b036", {"kg": 70}),
        (0x2A1C, "00710100ff", {"celsius": 36.9}),
        (0x2A5E, "0061004800", {"spo2": 97, "pulse": 72}),
        (0x2A37, "0048", {"pulse": 72}),
    ],
)
def test_each_profile_arrives_with_the_battery_despite_a_broken_packet(
    devices, characteristic, packet, values
):
    devices[MAC] = Device({characteristic: [b"\x00", bytes.fromhex(packet)], 0x2A19: b"\x26"})
    with opened() as puller:
        assert puller.until(Reading)[0].values == values
        assert puller.of(Status) == [Status(NOW, battery=38)]


def test_a_shared_monitor_whose_clock_is_a_day_fast(devices):
    shown = WALL + timedelta(days=1)
    memory = [pressure_packet(150, 90, shown - timedelta(hours=12), 2), pressure_packet(124, 80, shown, 1)]
    devices[MAC] = Device({0x2A35: memory, 0x2A2B: gatt_time(shown) + bytes(3)})
    with opened() as puller:
        readings = puller.until(Reading, 2)
    assert measured_at(readings, UTC) == [NOW - timedelta(hours=12), NOW]
    assert [whose(reading, 1) for reading in readings] == ["another", "hers"]


def test_a_monitor_that_wakes_later_and_sends_its_memory_again(devices):
    cuff = devices[MAC] = Device({0x2A35: [pressure_packet(124, 80, WALL)], 0x2A08: None}, awake=False)
    times = (NOW + timedelta(seconds=n) for n in range(1000))
    with Puller(open_source(f"ble://{MAC}", lambda: next(times))) as puller:
        assert puller.source.pull(wait=0.05).events == ()
        for count in (1, 2):
            cuff.awake = True
            puller.until(Reading, count)
            cuff.sleep()
    first, again = puller.of(Reading)
    assert first.at != again.at
    assert first.key == again.key


def test_glucose_records_resume_and_start_again_after_a_reset(devices):
    meter = devices[MAC] = Device({GLUCOSE: [], RECORDS: []}, awake=False)
    with opened() as puller:
        for numbers, count in (((7, 8), 2), ((7, 8, 9), 4)):
            meter.records, meter.awake = {n: glucose_packet(n, 100 + n, WALL) for n in numbers}, True
            puller.until(Reading, count)
            meter.sleep()
        assert [reading.values["mg_dl"] for reading in puller.of(Reading)] == [107, 108, 108, 109]
        meter.records, meter.awake = {0: glucose_packet(0, 90, WALL)}, True
        assert puller.until(Reading, 5)[-1].values == {"mg_dl": 90}
    assert [request.hex() for request in meter.written] == ["0101", "0103010800", "0103010900", "0101"]


def test_ecg_starts_on_request_and_is_stopped_on_closing(devices):
    wearable = devices[MAC] = Device({DATA_UUID: [], CONTROL_UUID: []})
    with opened() as puller:
        eventually(lambda: wearable.written == [b"\x01\x00"])
        for count, on in enumerate((True, False, True), 2):
            puller.source.set_ecg(on)
            eventually(lambda: len(wearable.written) == count)  # noqa: B023
        for sequence in (0, 100):
            wearable.live.put((DATA_UUID, radio.stream_packet(2, sequence, [1000] * 50)))
        before, after = puller.until(Signal, 2)
    assert after.at - before.end == timedelta(seconds=0.2)
    assert [command[1] for command in wearable.written] == [0, 1, 0, 1, 0]


def test_a_private_protocol_is_named_as_such(devices):
    devices[MAC] = Device({"ecbe3980-c9a2-11e1-b1bd-0002a5d5c51b": []})
    with opened() as puller:
        assert "no standard health profile" in trouble(puller.source)


def test_a_hanging_device_delays_no_other(devices):
    devices["AA:BB:CC:DD:EE:02"] = Device({}, hangs=True)
    devices[MAC] = Device({0x2A35: [pressure_packet(124, 80, WALL)]})
    with opened("AA:BB:CC:DD:EE:02") as hanging, opened() as working:
        assert hanging.pull() == []
        assert working.until(Reading)[0].values["systolic"] == 124
