from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from analysis.motion.minutes import analyse_chunks, analyse_span
from analysis.motion.summary import summarise
from devices.simulated.wearer import fall, lying, running, still, walking, wear


def falls_in(signal):
    return summarise(list(analyse_chunks([signal]))).falls


@pytest.mark.parametrize("rate", [20, 50, 200])
@pytest.mark.parametrize("before", [still(20), walking(20, 50), running(20)])
def test_a_fall_is_found_with_its_time(before, rate):
    signal = wear(before, fall(), lying(30), rate=rate, start=1.8e9)
    [found] = falls_in(signal._replace(xyz=Rotation.random(None, rate).apply(signal.xyz)))
    assert (found.at - 1.8e9, found.walked_again) == (pytest.approx(20.6, abs=0.1), None)


def test_a_fall_is_known_two_seconds_on_and_keeps_its_time():
    t, xyz, *_ = wear(walking(59), fall(), lying(30))

    def seen_by(now):
        return [at for minute in analyse_span(t[t < now], xyz[t < now], 0, 120) for at in minute.falls]

    assert seen_by(60.5) == []
    assert seen_by(61.7) == seen_by(90) == [pytest.approx(59.6, abs=0.05)]


@pytest.mark.parametrize("gap", [(21, 50), (15, 20), (21.8, 23)])
def test_a_gap_beside_the_impact_does_not_hide_a_fall(gap):
    t, xyz, *_ = wear(walking(20), fall(), lying(40))
    kept = (t < gap[0]) | (t > gap[1])
    assert [found.at for found in falls_in((t[kept], xyz[kept], None, None))] == [
        pytest.approx(20.6, abs=0.1)
    ]


def test_a_rattle_while_lying_down_is_not_a_fall():
    signal = wear(still(20), replace(lying(20), settling=0.6), rate=200)
    signal.xyz[4100:4140, 1] += 4 * np.sin(2 * np.pi * 30 * signal.t[:40])
    assert falls_in(signal) == []


def test_walking_afterwards_is_seen():
    [found] = falls_in(wear(walking(20), fall(), lying(100), still(9), walking(30, 45, limp=0.6)))
    assert found.walked_again == pytest.approx(130, abs=2)


@pytest.mark.parametrize(
    "spells",
    [
        pytest.param([walking(20), lying(20)], id="lying down"),
        pytest.param([still(20), replace(fall(), lean=0.4), replace(still(20), lean=0.4)], id="a hard seat"),
        pytest.param([still(5), running(30), still(5)], id="running"),
    ],
)
def test_what_is_not_a_fall(spells):
    assert falls_in(wear(*spells)) == []
