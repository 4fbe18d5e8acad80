from itertools import product

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from analysis.motion.minutes import analyse_chunks
from analysis.motion.published import count_by_fft
from analysis.motion.summary import summarise
from devices.simulated.wearer import Spell, lying, running, still, walking, wear


def summary_of(t, xyz, altitude=None):
    return summarise(list(analyse_chunks([(t, xyz, altitude, None)])))


@pytest.mark.parametrize(
    ("cadence", "limp"), [*product([35, 42, 50, 60, 70, 85, 100, 125], [0, 0.5, 0.8]), (160, 0.5), (190, 0)]
)
def test_counts_walks_with_or_without_a_limp_and_runs(cadence, limp):
    found = summary_of(*wear(still(10), walking(60, cadence, limp), still(10))[:2])
    assert found.steps == pytest.approx(cadence, abs=2)
    assert found.cadence == pytest.approx(cadence, rel=0.04)
    assert len(found.bouts) == 1


@pytest.mark.parametrize("rate", [20, 31, 100, 200])
def test_any_rate_and_orientation_with_uneven_and_lost_samples(rate):
    random = np.random.default_rng(rate)
    t, xyz, *_ = wear(still(5), walking(60, 50, limp=0.7), still(5), rate=rate, start=1.8e9 + 0.37)
    kept = random.random(len(t)) > 0.1
    t, xyz = t + random.uniform(-0.4, 0.4, len(t)) / rate, Rotation.random(None, rate).apply(xyz)
    assert summary_of(t[kept], xyz[kept]).steps == pytest.approx(50, abs=2)


@pytest.mark.parametrize(("seconds", "cadence"), [(4, 105), (6, 80), (12, 45)])
def test_short_bouts(seconds, cadence):
    walk = walking(seconds, cadence)
    found = summary_of(*wear(still(10), walk, still(15), walk, still(10))[:2])
    assert [bout.steps for bout in found.bouts] == pytest.approx([walk.steps] * 2, abs=1)


def test_a_few_steps_with_no_settled_pace():
    ends = np.cumsum([0, 0.5, 0.7, 0.5, 0.7, 0.55])

    def across_the_room(t):
        return np.outer(np.sin(2 * np.pi * np.interp(t, ends, range(6))), [0.2, 0, 0])

    found = summary_of(*wear(still(10), Spell(3, across_the_room), still(10))[:2])
    assert found.steps == pytest.approx(5, abs=1)


def test_a_gap_stays_a_gap():
    t, xyz, *_ = wear(walking(120))
    kept = (t < 30) | (t >= 90)
    found = summary_of(t[kept], xyz[kept])
    assert found.steps == pytest.approx(100, abs=2)
    assert (found.worn_seconds, len(found.bouts)) == (60, 2)


@pytest.mark.parametrize("hertz", [4.5, 6, 13, 19, 21.5, 38])
def test_tremor_and_engines_are_not_steps(hertz):
    shaking = Spell(60, lambda t: np.outer(np.sin(2 * np.pi * hertz * t), [0.1, 0.03, 0]))
    assert summary_of(*wear(shaking, rate=100)[:2]).steps == 0


def test_rest_and_changes_of_posture_are_not_steps():
    assert summary_of(*wear(still(60), lying(120, restless=True), still(20), lying(20))[:2]).steps == 0


def test_time_is_shared_out_by_activity_and_pace():
    found = summary_of(*wear(still(30), walking(40, 55), walking(50, 100), walking(20, 126), running(30))[:2])
    expected = {"still": 30, "moving": 0, "walking": 110, "running": 30, "not_worn": 0}
    assert found.seconds == pytest.approx(expected, abs=3)
    assert found.pace_seconds == pytest.approx({"slow": 40, "normal": 50, "fast": 20}, abs=4)
    assert sum(found.seconds.values()) == 170


def test_a_brisker_step_is_longer():
    slow, brisk = (summary_of(*wear(walking(60, cadence))[:2]) for cadence in (50, 110))
    assert 0.3 < slow.metres / slow.steps < brisk.metres / brisk.steps < 0.8


@pytest.mark.parametrize(
    ("rise", "climb"),
    [(0.17, "stairs_up"), (-0.17, "stairs_down"), (0.05, "slope_up"), (-0.05, "slope_down")],
)
def test_stairs_and_slopes(rise, climb):
    found = summary_of(*wear(walking(60, 90), walking(60, 90, rise=rise), walking(60, 90))[:3])
    assert {name: n for name, n in found.climb_seconds.items() if n} == pytest.approx({climb: 60}, abs=5)


def test_a_lift_is_neither_stairs_nor_a_slope():
    lift = Spell(15, still(15).movement, climb=12)
    found = summary_of(*wear(walking(30), still(4), lift, still(4), walking(30))[:3])
    assert not any(found.climb_seconds.values())


def test_the_published_method_counts_whole_windows_however_they_arrive():
    t, xyz, *_ = wear(walking(43, 120), rate=128)
    pieces = [(t[n : n + 300], xyz[n : n + 300], None, None) for n in range(0, len(t), 300)]
    assert count_by_fft([(t, xyz, None, None)]) == count_by_fft(pieces) == 80


def test_the_published_method_takes_rest_for_walking():
    assert count_by_fft([wear(still(60))]) > 25
