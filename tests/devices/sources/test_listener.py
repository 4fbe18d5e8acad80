import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest

from devices.events import Panic, Sensed
from devices.sources.listener import MOST_HELD, Listener

NOW = datetime(2026, 12, 1, tzinfo=UTC)
PANIC, MOVE = Panic(NOW, "pendant"), Sensed(NOW, "hall", "motion", 1)


class Quiet(Listener):
    def listen(self):
        self.closing.wait()


@pytest.fixture
def source():
    listener = Quiet()
    yield listener
    listener.close()


def test_a_press_ends_a_long_wait_at_once(source):
    with ThreadPoolExecutor() as pool:
        pulling = pool.submit(source.pull, "", 3600)
        threading.Timer(0.02, source.hold, [[PANIC]]).start()
        try:
            assert pulling.result(timeout=20).events == (PANIC,)
        finally:
            source.close()


def test_events_come_again_until_their_own_cursor_is_passed_back(source):
    source.hold([MOVE])
    first = source.pull()
    source.hold([PANIC])
    assert source.pull("an0therrun-99").events == (MOVE, PANIC)
    assert source.pull(first.cursor).events == (PANIC,)


def test_when_nobody_pulls_a_press_is_never_what_is_dropped(source):
    source.hold([PANIC, *[MOVE] * MOST_HELD])
    assert source.pull().events[0] == PANIC
    assert len(source._held) < MOST_HELD
