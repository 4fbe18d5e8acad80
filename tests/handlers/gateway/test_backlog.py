from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from bot.store.connection import Unavailable
from bot.store.database import Database
from bot.store.migrations import migrate
from devices.events import Panic, Reading, Sensed, Signal
from handlers.gateway.backlog import RANKS, Backlog, WrongFile

NOW = datetime(2026, 12, 1, 8, tzinfo=UTC)
PRESS, WEIGHT = Panic(NOW, "pendant"), Reading(NOW, "weight", {"kg": 68.5})
MOVED, SIGNAL = Sensed(NOW, "hall", "motion", 1), Signal(NOW, "acceleration", 50, 0.001, bytes(6000))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "queue.db"


def emptied(backlog, **options):
    events = []
    while lot := backlog.next(RANKS, **options):
        events += lot.events
        backlog.done(lot)
    return events


def test_it_outlasts_the_process_and_a_press_comes_out_first(path):
    Backlog(path).put("hub", [SIGNAL, MOVED, WEIGHT], checked=True, cursor=("hub", "7"))
    Backlog(path).put("zigbee", [PRESS], checked=True)
    assert Backlog(path).note("hub") == "7"
    assert emptied(Backlog(path)) == [PRESS, WEIGHT, MOVED, SIGNAL]


def test_a_refused_device_holds_up_no_other(path):
    backlog = Backlog(path)
    backlog.put("gone", [WEIGHT], checked=True)
    backlog.put("hub", [MOVED], checked=True)
    assert (emptied(backlog, but={"gone"}), emptied(backlog)) == ([MOVED], [WEIGHT])


def test_when_it_is_full_signals_go_first(path):
    backlog = Backlog(path, most_bytes=200_000)
    backlog.put("hub", [MOVED, WEIGHT, PRESS], checked=True)
    for _ in range(4):
        backlog.put("chest", [SIGNAL] * 15, checked=True)
    kept = emptied(backlog)
    assert kept[:3] == [PRESS, WEIGHT, MOVED]
    assert kept.count(SIGNAL) < 25


def test_dates_from_a_clock_that_started_wrong_are_mended_or_doubted(path):
    Backlog(path).put("scale", [WEIGHT], checked=True)
    Backlog(path).put("scale", [WEIGHT], checked=False)
    backlog = Backlog(path)
    backlog.put("scale", [WEIGHT], checked=False)
    backlog.mend_dates(86_400)
    backlog.mend_dates(5)
    dates = [(event.at, event.flags) for event in emptied(backlog)]
    assert dates == [(NOW, ()), (NOW, ("clock-unset",)), (NOW + timedelta(days=1), ())]


def test_a_clock_that_is_right_now_does_not_vouch_for_an_earlier_run(path):
    Backlog(path).put("scale", [WEIGHT], checked=False)
    backlog = Backlog(path)
    backlog.mend_dates(0)
    assert emptied(backlog)[0].flags == ("clock-unset",)


def test_a_press_gets_its_true_time_even_after_another_restart(path):
    backlog = Backlog(path)
    backlog.put("hub", [PRESS], checked=False)
    backlog.mend_dates(3 * 3600)
    assert emptied(Backlog(path)) == [Panic(NOW + timedelta(hours=3), "pendant")]


def test_a_date_that_cannot_be_mended_holds_up_nothing(path):
    backlog = Backlog(path)
    backlog.put("hub", [PRESS], checked=False)
    backlog.mend_dates(-70 * 365 * 86_400)
    assert emptied(backlog) == [PRESS]


def test_a_press_needs_no_room_on_the_disk_to_come_out(path, monkeypatch):
    def full():
        raise Unavailable("database or disk is full")

    backlog = Backlog(path)
    backlog.put("hub", [SIGNAL, PRESS], checked=False)
    monkeypatch.setattr(backlog.database, "transaction", full)
    backlog.mend_dates(60)
    assert backlog.next(RANKS).events == [Panic(NOW + timedelta(minutes=1), "pendant")]


def test_a_fall_that_has_just_happened_does_not_wait_behind_old_movement(path):
    backlog, pieces = Backlog(path), [replace(SIGNAL, at=NOW + timedelta(seconds=20 * n)) for n in range(60)]
    for piece in pieces:
        backlog.put("chest", [piece], checked=True)
    first = backlog.next(RANKS).events
    assert first == pieces[-len(first) :] != pieces
    assert sorted(emptied(backlog), key=lambda piece: piece.at) == pieces


def test_the_servers_database_is_not_taken_for_a_queue(path):
    migrate(Database(str(path)))
    with pytest.raises(WrongFile):
        Backlog(path)
