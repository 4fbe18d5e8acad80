import io
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.motion.minutes import analyse_chunks
from devices.motion_file import read_motion
from devices.refusal import Refused

T = np.arange(200) / 50


def read(header, row, times=T):
    text = "\n".join([header, *map(row, times.tolist())]) + "\n"
    pieces = list(read_motion(io.BytesIO(text.encode())))
    return [None if column[0] is None else np.concatenate(column) for column in zip(*pieces, strict=True)]


def iso(t, timespec="milliseconds"):
    return datetime.fromtimestamp(1.8e9 + t, UTC).isoformat(timespec=timespec)


@pytest.mark.parametrize(
    ("header", "row", "start"),
    [
        ("t,x,y,z", lambda t: f"{t},0.6,0,0.8", 0),
        ("", lambda t: f"{t},0.6,0,0.8", 0),
        ("time_ms,ax,ay,az", lambda t: f"{t * 1000:.0f},5.884,0,7.845", 0),
        ("timestamp,accX,accY,accZ", lambda t: f"{1.8e12 + t * 1000:.0f},600,0,800", 1.8e9),
        ("time,seconds_elapsed,z,y,x", lambda t: f"{1.8e18 + t * 1e9:.0f},{t},0.8,0,0.6", 1.8e9),
        ("Time (s)" + "".join(f",Acceleration {a} (m/s^2)" for a in "xyz"), "{},5.884,0,7.845".format, 0),
        ("epoch (ms),x-axis (g),y-axis (g),z-axis (g)", lambda t: f"{1.8e12 + t * 1000:.0f},.6,0,.8", 1.8e9),
        ("time,gyro_x,mag_x,acc_x,acc_y,acc_z", lambda t: f"{t},7,30,0.6,0,0.8", 0),
        ("time;gFx;gFy;gFz", lambda t: f"{t};0.6;0;0.8".replace(".", ","), 0),
        ("time,x,y,z\nms,m/s²,m/s²,m/s²", lambda t: f"{t * 1000:.0f},5.884,0,7.845", 0),
        ("datetime,X,Y,Z", lambda t: f"{iso(t)},0.6,0,0.8", 1.8e9),
        ("timestamp,x,y,z", lambda t: f"{iso(t, 'seconds')},0.6,0,0.8", 1.8e9),
    ],
)  # fmt: skip
def test_layouts_and_units(header, row, start):
    t, xyz, altitude, emg = read(header, row)
    assert t - start == pytest.approx(T, abs=1e-3)
    assert np.abs(xyz - [0.6, 0, 0.8]).max() < 1e-3
    assert altitude is emg is None


@pytest.mark.parametrize(
    ("name", "value"),
    [("altitude", 111), ("alt (ft)", 364), ("pressure", 1000), ("Pressure (Pa)", 100000), ("baro_kpa", 100)],
)
def test_height_in_metres(name, value):
    _, _, altitude, emg = read(f"t,x,y,z,{name},EMG (mV)", lambda t: f"{t},0,0,1,{value},0.2")
    assert (altitude[0], emg[0]) == (pytest.approx(111, abs=0.2), 0.2)


def test_rows_with_no_reading_become_a_gap():
    t, *_ = read("t,x,y,z", lambda t: f"{t},0,,1" if 1 <= t < 2 else f"{t},0,0,{int(t < 3)}")
    assert t == pytest.approx(np.r_[T[:50], T[100:150]])


def test_shared_stamps_are_spread_across_the_pieces_of_a_long_file():
    times = np.arange(50_100) / 30
    assert np.allclose(read("t,x,y,z", lambda t: f"{int(t + 1e-6)},0,0,1", times)[0], times)


@pytest.mark.parametrize(
    ("header", "row", "words"),
    [
        ("t,mv", lambda t: f"{t},1", "no column for x, y, z"),
        ("x,y,z", lambda t: "0,0,1", "no column for time"),
        ("", lambda t: "0,0,1", "3 columns and no header"),
        ("t,x,y,z", lambda t: f"{t},0.01,0,0.02", "gravity left in"),
        ("t,x,y,z", lambda t: f"{t},{np.sin(4 * np.pi * t)},{np.cos(4 * np.pi * t)},0", "gravity left in"),
        ("t,x,y,z", lambda t: f"{t},0,1,", "column z is empty"),
        ("t,x,y,z", lambda t: f"{t * 50},0,0,1", "20 or more samples a second"),
        ("t,x,y,z", lambda t: f"{1.8e9 + t * 500},0,0,1", "20 or more samples a second"),
        ("t,x,y,z", lambda t: f"{t + 100 * (t < 2)},0,0,1", "goes back from 101.98 s to 2.00 s"),
        ("t,x,y,z", lambda t: f"{t if t < 3.97 else 1e300},0,0,1", "not a possible time"),
        ("t,x,y,z", lambda t: "5,0,0,1", "the same time"),
        ("t,x,y,z", lambda t: f"{t},0,0,0", "not even two rows"),
    ],
)
def test_refusals_name_the_cause(header, row, words):
    with pytest.raises(Refused, match=words):
        read(header, row)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 199), st.integers(0, 5), st.floats()), max_size=8))
def test_any_number_in_any_cell_is_refused_or_gives_a_sound_result(damage):
    table = np.column_stack([T, 0 * T, 0 * T, 1 + 0 * T, 40 + T, np.sin(99 * T)])
    for row, column, value in damage:
        table[row, column] = value
    text = "t,x,y,z,altitude,emg\n" + "".join(",".join(map(repr, row)) + "\n" for row in table.tolist())
    try:
        minutes = list(analyse_chunks(read_motion(io.BytesIO(text.encode()))))
    except Refused:
        return
    assert minutes
    assert all(m.steps == 0 and not m.falls and np.isfinite(m.power + m.emg).all() for m in minutes)
