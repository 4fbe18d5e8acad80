"""The targets, on PhysioNet's recordings."""

from collections import Counter

import numpy as np
import pytest

from analysis.ecg.findings import analyse
from tests.support.ecg import load, matches, noise_pieces


@pytest.fixture(scope="module")
def mitdb(shared_data):
    return [(record, analyse(record.mv, record.rate)) for record in load(shared_data / "ecg/mitdb")]


def test_beats(mitdb):
    hit, extra, missed = np.sum([matches(found.beats, record) for record, found in mitdb], axis=0)
    assert 2 * hit / (2 * hit + extra + missed) >= 0.995


def test_the_one_pause_and_no_other(mitdb):
    pauses = [(record.name, pause.seconds) for record, found in mitdb for pause in found.pauses]
    assert pauses == [("201", pytest.approx(3.72, abs=0.02))]


def test_rhythms(shared_data):
    records = load(shared_data / "ecg/cinc2017")
    labels = Counter(record.label for record in records)
    called = Counter((record.label, analyse(record.mv, record.rate).rhythm) for record in records)
    assert called["A", "irregular"] / labels["A"] >= 0.88
    assert called["N", "irregular"] / labels["N"] <= 0.04
    assert called["~", "irregular"] / labels["~"] <= 0.2
    assert called["N", "unreadable"] / labels["N"] <= 0.08


def test_noise_has_no_rate(shared_data):
    assert {analyse(mv, rate).heart_rate for mv, rate in noise_pieces(shared_data / "ecg")} == {None}
