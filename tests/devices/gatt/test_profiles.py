import csv
import re
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices import wire
from devices.gatt.profiles import PROFILES, decode

NOW = datetime(2026, 12, 1, tzinfo=UTC)
TIME = "ea070c01080000"
NAMES = {"sys": "systolic", "dia": "diastolic", "bpm": "pulse"}
FLAGS = {"loose_cuff": "loose-cuff", "improper_position": "wrong-position"}


def test_every_public_packet(shared_data):
    with (shared_data / "bluetooth" / "packets.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) >= 16
    for row in rows:
        event = decode(int(row["characteristic"], 16), bytes.fromhex(row["hex"]), NOW)
        said = {NAMES.get(name, name): value for name, value in re.findall(r"(\w+)=([^;]+)", row["expected"])}
        if row["expected"].startswith("no reading"):
            assert event is None
        elif "percent" in said:
            assert event.battery == int(said["percent"])
        else:
            check(event, said)


def check(reading, said):
    assert reading.values == {name: float(said[name]) for name in reading.values} != {}
    assert {"user": str(reading.user), "seq": str(reading.sequence)}.items() >= {
        name: said[name] for name in ("user", "seq") if name in said
    }.items()
    if time := said.get("time") or said.get("base_time"):
        offset = timedelta(minutes=int(said.get("offset_min", 0)))
        assert reading.device_time == datetime.fromisoformat(time) + offset
    assert reading.flags == tuple(FLAGS.get(f, f) for f in said.get("status", "0").split("+") if f != "0")


@pytest.mark.parametrize(
    ("characteristic", "packet", "values", "flags"),
    [
        (0x2A35, "01 a0f0 6bf0 0000", {"systolic": 120, "diastolic": 80, "pulse": None}, ()),
        (0x2A35, "04 7800 5000 0000 ff07", {"systolic": 120, "diastolic": 80, "pulse": None}, ()),
        (
            0x2A35,
            "14 7800 5000 0000 0040 01 0004",
            {"systolic": 120, "diastolic": 80, "pulse": 64},
            ("irregular",),
        ),
        (0x2A9D, "01 983a", {"kg": 68.04}, ()),
        (0x2A9D, "02 b036 00000000000000", {"kg": 70}, ("clock-unset",)),
        (0x2A1C, "01 da0300ff", {"celsius": 37}, ()),
        (0x2A5E, f"11 6100 4800 {TIME}", {"spo2": 97, "pulse": 72}, ("clock-unset",)),
        (0x2A5E, "02 5500 4800 0040", {"spo2": 85, "pulse": 72}, ("questionable",)),
        (0x2A18, f"06 0100 {TIME} 37c0 11", {"mg_dl": 99}, ()),
        (0x2A18, f"02 0100 {TIME} fe07 11", {}, ("too-high",)),
        (0x2A18, f"02 0100 {TIME} 0208 11", {}, ("too-low",)),
        (0x2A37, "07 4800", {"pulse": 72}, ()),
    ],
)
def test_units_and_flags(characteristic, packet, values, flags):
    reading = decode(characteristic, bytes.fromhex(packet), NOW)
    assert (reading.values, reading.flags) == (values, flags)


@pytest.mark.parametrize(
    ("characteristic", "packet"),
    [
        *(
            (0x2A35, f"00 {special} 5000 0000")
            for special in ("ff07", "0008", "fe07", "0208", "0108", "0000")
        ),
        (0x2A9D, "00 ffff"),
        (0x2A1C, "00 ffff7f00"),
        (0x2A5E, "02 6100 4800 0080"),
        (0x2A18, f"02 0100 {TIME} 64b0 4a"),
        (0x2A37, "04 48"),
        (0x2A19, "ff"),
    ],
)
def test_a_failed_measurement_is_no_reading(characteristic, packet):
    assert decode(characteristic, bytes.fromhex(packet), NOW) is None


def test_a_packet_cut_short_is_refused():
    packet = bytes.fromhex(f"1e 7800 5000 0000 {TIME} 4000 01 0000")
    for length in range(len(packet)):
        with pytest.raises(ValueError, match="cut short"):
            decode(0x2A35, packet[:length], NOW)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.sampled_from(sorted(PROFILES)), st.binary(max_size=24) | st.binary(min_size=19, max_size=24))
def test_any_packet_is_refused_or_can_be_sent(characteristic, packet):
    try:
        event = decode(characteristic, packet, NOW)
    except ValueError as error:
        assert str(error) == "the packet is cut short"
    else:
        assert event is None or wire.decode(wire.encode([event])).events == (event,)
