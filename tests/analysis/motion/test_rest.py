import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from analysis.motion.minutes import analyse_chunks
from analysis.motion.rest import estimate_sleep
from analysis.motion.summary import summarise
from devices.simulated.wearer import Spell, lying, on_a_table, still, walking, wear


def minutes_of(*spells):
    signal = wear(*spells, rate=20)
    return list(analyse_chunks([signal._replace(xyz=Rotation.random(None, 3).apply(signal.xyz))]))


def test_a_device_on_a_table_is_not_a_person_in_bed():
    table, bed = (minutes_of(walking(60), spell(70 * 60)) for spell in (on_a_table, lying))
    assert summarise(table).seconds["not_worn"] == pytest.approx(70 * 60, abs=60)
    assert summarise(table).seconds["still"] <= 60
    assert estimate_sleep(table).asleep == 0
    assert summarise(bed).worn_seconds == 71 * 60
    assert estimate_sleep(bed).lying == 70


def test_the_minutes_around_a_day_show_that_its_edge_was_not_worn():
    found = summarise(minutes_of(on_a_table(70 * 60)), start=60 * 60)
    assert (found.worn_seconds, found.seconds["not_worn"]) == (0, 600)


def test_a_night():
    night = [lying(600, restless=True), lying(1800), still(30), walking(60, 50), still(30), lying(1200)]
    sleep = estimate_sleep(minutes_of(walking(60), still(600), *night, still(300)), start=660)
    assert (sleep.lying, sleep.times_up) == (60, 1)
    assert sleep.restless == pytest.approx(10, abs=1)
    assert sleep.asleep == pytest.approx(47, abs=2)


def test_a_few_kicks_in_bed_do_not_make_lying_the_upright():
    kicks = Spell(4, lambda t: np.outer(np.sin(3 * np.pi * t), [0, 0, 0.2]), lean=np.pi / 2)
    minutes = minutes_of(walking(60), lying(620), kicks, lying(576))
    assert minutes[11].steps
    assert estimate_sleep(minutes).lying == 20


def test_lying_is_unknown_without_a_walk_to_show_which_way_is_up():
    assert estimate_sleep(minutes_of(lying(300))) is None


@pytest.mark.parametrize("gain", [1e-5, 1, 500])
def test_emg_envelope_and_active_time_in_any_unit(gain):
    signal = wear(still(120), rate=200)
    level = np.where((signal.t >= 30) & (signal.t < 70), 8, 1)
    emg = gain * (50 + level * np.random.default_rng(0).normal(size=len(level)))
    minutes = list(analyse_chunks([signal._replace(emg=emg)]))
    assert minutes[0].emg == pytest.approx([gain] * 30 + [8 * gain] * 30, rel=0.2)
    assert summarise(minutes).emg_active_seconds == 40
