import os
import select
import threading
import tty
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from itertools import count

import pytest

from devices.events import Weighings
from devices.sources import open_source
from tests.support.sources import Puller, trouble

NOW = datetime(2026, 12, 1, tzinfo=UTC)


@contextmanager
def balance(make, line, asked=b""):
    """A pseudo-terminal that answers `asked` with `line` in two pieces, or else sends it all the time."""
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    stop = threading.Event()

    def serve():
        while not stop.is_set():
            question = os.read(ours, 99) if select.select([ours], [], [], 0.005)[0] else b""
            if asked in question:
                for piece in (line[:5], line[5:]):
                    with suppress(BlockingIOError):
                        os.write(ours, piece)
                    stop.wait(0.002)

    thread = threading.Thread(target=serve)
    thread.start()
    times = (NOW + timedelta(seconds=5 * n) for n in count())
    address = f"serial://{os.ttyname(theirs)}?make={make}&every=0.01"
    try:
        with Puller(open_source(address, lambda: next(times))) as puller:
            yield puller
    finally:
        stop.set()
        thread.join()
        os.close(ours)
        os.close(theirs)


@pytest.mark.parametrize(
    ("make", "asked", "line", "stable"),
    [
        ("shimadzu", b"", b"S  3186.65g \r", True),
        ("and", b"Q\r\n", b"US,+03186.65  g\r\n", False),
        ("mt-sics", b"SI\r\n", b"S S    3186.65 g\r\n", True),
    ],
)
def test_each_make(make, asked, line, stable):
    with balance(make, line, asked) as puller:
        log = list(puller.until(Weighings)[0].log())
    assert [sample[:2] for sample in log] == [(NOW.timestamp() + 5 * n, 3186.65) for n in range(6)]
    assert log[-1][2] is stable


@pytest.mark.parametrize(
    ("line", "complaint"),
    [(b"S S 7.02 lb\r\n", "shows lb; set it to grams"), (b"S +\r\n", "gives no weight")],
)
def test_trouble_is_named(monkeypatch, line, complaint):
    monkeypatch.setattr("devices.sources.serial_port._ANSWER_SECONDS", 0.3)
    with balance("mt-sics", line, b"SI") as puller:
        assert complaint in trouble(puller.source)


def test_an_unplugged_adapter():
    with Puller(open_source("serial:///dev/ttyUnplugged?make=and", lambda: NOW)) as puller:
        assert "/dev/ttyUnplugged" in trouble(puller.source)
