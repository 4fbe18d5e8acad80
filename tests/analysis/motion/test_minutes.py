import json
from dataclasses import asdict

import numpy as np
import pytest

from analysis.motion.minutes import MARGIN, analyse_chunks, analyse_span, minute_from, touched
from devices.simulated.wearer import fall, lying, running, still, walking, wear

START = 1_800_000_000


@pytest.fixture(scope="module")
def morning():
    """Over half an hour of everything, with uneven times and with gaps, one of them in a walk."""
    random = np.random.default_rng(1)
    spells = [still(47), walking(200, 38, 0.7), fall(), lying(70, True), still(9), running(50)]
    t, xyz, altitude, _ = wear(*[*spells, walking(45, rise=0.17)] * 5, rate=25, start=START + 13.3)
    t += random.uniform(0, 0.03, len(t))
    kept = (np.abs(t - START - 121) > 2) & (np.abs(t - START - 1000) > 130)
    return t[kept], xyz[kept], altitude[kept], random.normal(size=kept.sum())


def span(signal, start, end, rows=slice(None)):
    t, xyz, altitude, emg = (column[rows] for column in signal)
    return analyse_span(t, xyz, start, end, altitude, emg)


def test_a_minute_needs_only_its_margin(morning):
    whole = span(morning, START, START + 3600)
    assert sum(minute.steps for minute in whole) > 1000
    for minute in whole:
        near = (morning[0] >= minute.start - MARGIN) & (morning[0] < minute.start + 60 + MARGIN)
        assert span(morning, minute.start, minute.start + 60, near) == [minute]


@pytest.mark.parametrize("seed", range(2))
def test_uploads_cut_anywhere_and_in_any_order_give_the_same_minutes(morning, seed):
    random, t = np.random.default_rng(seed), morning[0]
    uploads = np.split(np.arange(len(t)), np.sort(random.choice(len(t), 25, replace=False)))
    arrived, stored = np.zeros(len(t), bool), {}
    for n in random.permutation(len(uploads)):
        arrived[uploads[n]] = True
        start, end = touched(*t[uploads[n][[0, -1]]])
        stored |= {minute.start: minute for minute in span(morning, start, end, arrived)}
    assert [stored[start] for start in sorted(stored)] == span(morning, START, START + 3600)


@pytest.mark.parametrize("size", [7, 1000, 31_000])
def test_chunks_of_any_size_give_the_same_minutes(morning, size):
    chunks = (tuple(column[n : n + size] for column in morning) for n in range(0, len(morning[0]), size))
    assert list(analyse_chunks(chunks)) == span(morning, START, START + 3600)


def test_repeated_and_shuffled_samples_change_nothing(morning):
    rows = np.random.default_rng(0).permutation(np.r_[:5000, 1000:3000])
    assert span(morning, START, START + 180, rows) == span(morning, START, START + 180, slice(5000))


def test_a_year_without_signal_has_no_minutes():
    chunks = [wear(walking(60), start=start) for start in (0, 365 * 86400)]
    assert [minute.start for minute in analyse_chunks(chunks)] == [0, 365 * 86400]
    assert analyse_span(np.empty(0), np.empty((0, 3)), 0, 60) == []


def test_activity_power_is_the_squared_deviation_over_the_minute():
    t = np.arange(6000) / 100
    xyz = np.column_stack([1 + 0.2 * np.sin(2 * np.pi * t), 0 * t, 0.1 * np.sin(np.pi * t)])
    assert analyse_span(t, xyz, 0, 60)[0].power == pytest.approx((1.2, 0, 0.3), rel=0.02)


def test_a_minute_survives_json(morning):
    for minute in span(morning, START, START + 360):
        assert minute_from(json.loads(json.dumps(asdict(minute)))) == minute
