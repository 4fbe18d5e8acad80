"""On made-up signals."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from analysis.ecg.findings import analyse
from devices.simulated.heart import Heart

RATE = 256
T = np.arange(30 * RATE) / RATE
HISS = np.random.default_rng(0).normal(size=len(T))
CLICKS = np.random.default_rng(1).random(len(T)) < 0.005
NO_HEART = {
    "flat": 0 * T,
    "missing": np.nan * T,
    "out of range": 1e30 + HISS,
    "faint hiss": 0.001 * HISS,
    "loud hiss": HISS,
    "drift": 0.02 * HISS.cumsum(),
    "mains": np.sin(2 * np.pi * 50.1 * T) + 0.01 * HISS,
    "rail to rail": (0.3 * HISS.cumsum()).clip(-1, 1),
    "tremor": np.sin(2 * np.pi * 4 * T) + 0.01 * HISS,
    "make and break": signal.square(2 * np.pi * 0.6 * T) + 0.01 * HISS,
    "clicks": CLICKS + 0.01 * HISS,
    "pops": signal.lfilter([1], [1, -0.95], CLICKS * HISS[::-1]) + 0.01 * HISS,
    "bursts of muscle": HISS * (np.sin(2 * np.pi * 1.2 * T) > 0.9) + 0.01 * HISS,
}


def waves(times, width, mv):
    return sum(mv * np.exp(-0.5 * ((T - time) / width) ** 2) for time in times)


@pytest.mark.parametrize("rate", [100, 130, 256, 512.5, 1000])
@pytest.mark.parametrize("gain", [1, -0.2, 4])
def test_finds_every_beat_at_any_sample_rate_size_and_polarity(rate, gain):
    found = analyse(gain * Heart().samples(0, 30, rate) + 300, rate)
    assert found.beats == pytest.approx(Heart().beats(0, 30), abs=0.02)
    assert (found.heart_rate, found.rhythm, found.pauses, found.spells) == (72, "regular", (), ())


@pytest.mark.parametrize("mains", [50, 60])
def test_reads_through_hum_and_drift(mains):
    mv = Heart().samples(0, 30) + 0.5 * np.sin(2 * np.pi * mains * T) + np.sin(2 * T)
    assert analyse(mv, RATE).heart_rate == 72


@pytest.mark.parametrize(
    ("heart_rate", "kinds"),
    [(25, ["slow"]), (39, ["slow"]), (42, []), (128, []), (133, ["fast"]), (220, ["fast"])],
)
def test_a_sustained_extreme_rate_is_a_spell(heart_rate, kinds):
    found = analyse(Heart(heart_rate).samples(0, 30), RATE)
    assert (found.heart_rate, [spell.kind for spell in found.spells]) == (heart_rate, kinds)


@pytest.mark.parametrize(("seconds", "expected"), [(10, []), (30, [(30, 30, 160)])])
def test_a_brief_run_is_not_sustained(seconds, expected):
    mv = np.concatenate([Heart().samples(0, 30), Heart(160).samples(0, seconds), Heart().samples(0, 30)])
    found = [(spell.start, spell.seconds, spell.heart_rate) for spell in analyse(mv, RATE).spells]
    assert found == [pytest.approx(spell, abs=2) for spell in expected]


@pytest.mark.parametrize("heart_rate", [55, 90, 130])
def test_an_uneven_heart_is_irregular(heart_rate):
    assert analyse(Heart(heart_rate, irregularity=1).samples(0, 30), RATE).rhythm == "irregular"


def test_one_dropped_beat_is_neither_irregular_nor_a_pause():
    found = analyse(Heart(pause=(10, 11)).samples(0, 30), RATE)
    assert (found.rhythm, found.pauses) == ("regular", ())


@pytest.mark.parametrize("seconds", [3, 5, 12])
def test_a_pause_is_timed_and_does_not_lower_the_rate(seconds):
    found = analyse(Heart(60, pause=(20, 20 + seconds)).samples(0, 60), RATE)
    assert [(p.start, p.seconds) for p in found.pauses] == [pytest.approx((19.5, seconds + 1), abs=0.02)]
    assert (found.heart_rate, found.spells) == (60, ())


@pytest.mark.parametrize("hiss", [0.002, 0.005, 0.03])
@pytest.mark.parametrize("period", [0.55, 0.75, 1])
def test_a_pause_is_found_in_a_clean_signal_and_in_a_rough_one(hiss, period):
    beats = np.arange(0.5, 30, period)
    beats = beats[(beats < 12) | (beats > 16)]
    mv = waves(beats - 0.16, 0.025, 0.15) + waves(beats, 0.01, 1) + waves(beats + 0.25, 0.045, 0.3)
    found = analyse(mv + hiss * HISS, RATE)
    assert [pause.seconds for pause in found.pauses] == [pytest.approx(np.diff(beats).max(), abs=0.02)]


@pytest.mark.parametrize("width", [0.01, 0.03])
def test_p_waves_that_lead_to_no_beat_do_not_hide_a_slow_heart(width):
    mv = waves(np.arange(0.5, 30, 1.8), width, 1) + waves(np.arange(0, 30, 0.77), 0.022, 0.25)
    assert [spell.heart_rate for spell in analyse(mv + 0.008 * HISS, RATE).spells] == [33]


@pytest.mark.parametrize(("after", "width", "height"), [(-0.25, 0.022, 0.5), (0.32, 0.04, 1)])
def test_a_tall_p_or_t_wave_does_not_double_the_rate(after, width, height):
    beats = np.arange(0.5, 29.6, 0.8)
    found = analyse(waves(beats, 0.01, 0.8) + waves(beats + after, width, height) + 0.008 * HISS, RATE)
    assert found.beats == pytest.approx(beats, abs=0.02)


def test_small_wide_beats_between_tall_ones_are_not_a_pause():
    beats = np.arange(0.5, 30, 0.8)
    found = analyse(waves(beats, 0.02, 1) + waves(beats[::5], 0.02, 3) + 0.008 * HISS, RATE)
    assert (found.beats, found.pauses) == (pytest.approx(beats, abs=0.02), ())


@pytest.mark.parametrize("kind", NO_HEART)
def test_no_heart_gives_nothing(kind):
    found = analyse(NO_HEART[kind], RATE)
    assert (found.rhythm, found.heart_rate, found.pauses, found.spells) == ("unreadable", None, (), ())
    assert len(found.beats) == 0


@pytest.mark.parametrize("kind", NO_HEART)
@pytest.mark.parametrize("seconds", [3.5, 8, 25])
def test_a_lead_that_comes_loose_for_a_while_raises_nothing(kind, seconds):
    mv, count = Heart().samples(0, 70), int(seconds * RATE)
    mv[20 * RATE :][:count] = NO_HEART[kind][:count]
    found = analyse(mv, RATE)
    assert (found.heart_rate, found.rhythm) == (pytest.approx(72, abs=3), "regular")
    assert (found.pauses, found.spells) == ((), ())


def test_a_lead_that_sticks_at_its_limit_is_not_a_pause():
    mv = Heart().samples(0, 30)
    mv[12 * RATE : 16 * RATE] = 5 + 0.007 * HISS[: 4 * RATE]
    assert analyse(mv, RATE).pauses == ()


def test_a_dead_line_with_the_amplifiers_own_hiss_is_not_a_pause():
    beats = np.arange(0.5, 30, 0.8)
    body = signal.sosfilt(signal.butter(8, 12, fs=RATE, output="sos"), 0.1 * HISS[::-1])
    mv = (waves(beats, 0.01, 1) + body) * ((T < 12) | (T > 16)) + 0.003 * HISS
    found = analyse(mv, RATE)
    assert (found.heart_rate, found.pauses) == (75, ())


def test_the_rate_is_not_carried_on_after_the_lead_comes_off():
    found = analyse(Heart(loose_lead=(20, 40)).samples(0, 40), RATE)
    assert [found.heart_rate_at(time) for time in (0, 15, 26)] == [None, 72, None]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.floats(), max_size=30), st.integers(0, 200), st.sampled_from([1, 90, 256, 4000]))
def test_any_numbers_give_an_answer_with_one_flag_for_each_interval(values, repeats, rate):
    found = analyse(np.tile(np.array(values), repeats), rate)
    assert (found.heart_rate is None) == (found.rhythm == "unreadable")
    assert len(found.readable) == max(0, len(found.beats) - 1)
