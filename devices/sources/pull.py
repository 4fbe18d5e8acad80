"""One device being pulled, on the server or on a gateway."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from devices.events import Panic
from devices.sources.listener import Listener
from devices.sources.source import BadAnswer, Source, SourceError
from devices.wire import Pulled

WAIT = 1.0
"""Seconds. A gateway hears of a wish for an ECG only with the next pull, so none waits longer."""
_WAIT_DURING_ECG = 0.2


class Pull:
    """`keep` stores what was pulled, or raises so that it comes again. `report` hears of any trouble."""

    def __init__(
        self,
        connect: Callable[[], Source],
        keep: Callable[[Pulled], object],
        report: Callable[[str], object],
        cursor: str = "",
    ) -> None:
        self._connect, self._keep, self._report, self._cursor = connect, keep, report, cursor
        self._source: Source | None = None
        self._trouble: str | None = None
        self._ecg: bool | None = None
        self._rescued: tuple[Panic, ...] = ()
        self._ended = threading.Event()
        self._turn = threading.Lock()

    def run(self, stopping: threading.Event) -> None:
        """Until it is ended, or the device is in trouble. The source listens on between runs."""
        with self._turn:
            try:
                while not self._ended.is_set() and not stopping.is_set():
                    self._round()
            except SourceError as error:
                if isinstance(error, BadAnswer) and error.presses != self._rescued:
                    self._keep(Pulled(error.presses, self._cursor))
                    self._rescued = error.presses
                self._note(str(error))

    def _round(self) -> None:
        began = time.monotonic()
        if self._source is None:
            self._source = self._connect()
            self.want_ecg(self._ecg)
        pulled = self._source.pull(self._cursor, wait=WAIT)
        self._note("")
        if pulled.events or pulled.cursor != self._cursor:
            self._keep(pulled)
        has_news, self._cursor = pulled.events and pulled.cursor != self._cursor, pulled.cursor
        if not has_news:  # A gateway that does not hold the request must not be asked without pause.
            self._ended.wait(began + (_WAIT_DURING_ECG if self._ecg else WAIT) - time.monotonic())

    def _note(self, trouble: str) -> None:
        if trouble != self._trouble:
            self._report(trouble)
            self._trouble = trouble

    def want_ecg(self, on: bool | None) -> None:
        """None for a device that records no ECG."""
        self._ecg = on
        if self._source and on is not None:
            with suppress(SourceError):
                self._source.set_ecg(on)

    def end(self) -> None:
        """Keeps what the source still holds, since a monitor does not send a reading twice."""
        self._ended.set()
        with self._turn:
            if self._source is None:
                return
            self._source.close()
            with suppress(SourceError):
                while isinstance(self._source, Listener) and (last := self._source.pull(self._cursor)).events:
                    self._keep(last)
                    self._cursor = last.cursor
