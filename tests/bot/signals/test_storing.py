import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.extra.numpy import array_shapes, arrays

from bot import signals
from bot.signals import analysing, retention
from bot.signals.packing import pack, unpack
from bot.signals.samples import ecg_between, motion_between
from bot.steps import days
from bot.store import ecg
from bot.store import signals as store
from bot.store.signals import Stream
from bot.times import DAY
from devices.simulated.heart import Heart
from devices.simulated.wearer import fall, lying, still, walking
from tests.support.sensors import heartbeat, movement, signal, upload, work

ECG, MOTION = Stream("p1", "chest", "ecg"), Stream("p1", "chest", "acceleration")


def rows(clinic, table):
    return clinic.database.connection().value(f"SELECT count(*) FROM {table}")


@settings(derandomize=True, max_examples=50, deadline=None)
@given(arrays(np.int16, array_shapes(min_dims=2, max_dims=2, max_side=9)))
def test_packing_loses_nothing(counts):
    np.testing.assert_array_equal(unpack(pack(counts), counts.shape[1]), counts)


def test_signal_is_stored_smaller_than_it_came(clinic):
    pieces = heartbeat(Heart(), clinic.time("06:00"), 60, every=10)
    upload(clinic.enrol(), pieces)
    stored = store.between(clinic.database.connection(), ECG, clinic.time("06:00"), clinic.time("06:01"))
    assert sum(len(piece.samples) for piece in stored) < 0.6 * sum(len(piece.samples) for piece in pieces)


def test_a_repeat_is_known_and_adds_nothing(clinic):
    [piece] = movement(clinic.time("06:00"), still(150), every=150)
    with clinic.enrol().bot.care() as care:
        assert [signals.keep(care, care.person("p1"), 1, piece) for _ in range(2)] == [True, False]
    assert rows(clinic, "signal_pieces") == 2


def test_a_gap_stays_a_gap_and_jitter_makes_none(clinic):
    start = clinic.time("06:00")
    pieces = [signal("ecg", start + at, np.full(256, 0.5), 256) for at in (0, 1.02, 1.99, 4)]
    upload(clinic.enrol(), pieces)
    mv, rate = ecg_between(clinic.database.connection(), ECG, start, start + 5)
    assert rate == 256
    np.testing.assert_array_equal(mv, np.repeat([0.5, 0.5, 0.5, np.nan, 0.5], 256))


def test_overlapping_uploads_give_each_sample_once(clinic):
    start = clinic.time("06:00")
    upload(clinic.enrol(), movement(start, walking(20), every=7) + movement(start, walking(20), every=3))
    t, *_ = motion_between(clinic.database.connection(), MOTION, start, start + 20)
    np.testing.assert_allclose(t - start, np.arange(1000) / 50, atol=1e-4)


def test_signal_too_slow_to_read_is_harmless(clinic):
    start = clinic.time("06:00")
    upload(
        clinic.enrol(),
        [signal("ecg", start, np.ones(20), 0.01), signal("acceleration", start, np.ones((9, 3)), 0.01)],
    )
    work(clinic, 60)
    assert {alert.problem for alert in clinic.alerts()} == {"unreadable-ecg"}


def test_signal_that_trips_a_bug_is_reported_and_blocks_nothing(clinic, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(analysing.motion, "analyse_span", lambda *_: 1 / 0)
        upload(clinic.enrol(), movement(clinic.time("06:00"), still(10)))
    assert [alert.problem for alert in clinic.alerts()] == ["signal-fault"]
    upload(clinic, movement(clinic.time("06:50"), still(10), fall(), lying(10)))
    clinic.play("Hana < fall")


@pytest.mark.parametrize(
    ("days_on", "pieces", "minutes", "recordings"),
    [(6, 2, 1, 1), (8, 0, 1, 1), (36, 0, 0, 1), (366, 0, 0, 0)],
)
def test_each_is_kept_for_its_time_and_the_day_for_good(clinic, days_on, pieces, minutes, recordings):
    start = clinic.time("06:00")
    upload(clinic.enrol(), movement(start, walking(30)) + heartbeat(Heart(), start, 30, every=30))
    work(clinic, 60)
    clinic.rehearsal.now += days_on * DAY
    assert not retention.expire(clinic.bot)
    care = clinic.bot.look()
    assert (rows(clinic, "signal_pieces"), rows(clinic, "motion_minutes")) == (pieces, minutes)
    assert len(ecg.newest(care.db, "p1")) == rows(clinic, "ecg_parts") == recordings
    assert days.between(care, care.person("p1"), clinic.day, clinic.day)[0].steps == pytest.approx(50, abs=2)
