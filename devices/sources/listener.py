"""A source that listens all the time, on a thread of its own, and holds what it hears for the next pull."""

import logging
import secrets
import threading
from abc import abstractmethod
from collections.abc import Callable, Iterable
from itertools import islice

from devices import wire
from devices.events import Event, Panic, Reading
from devices.sources.source import Source, SourceError

log = logging.getLogger(__name__)
MOST_HELD = 20_000
_FIRST_RETRY, _LAST_RETRY = 0.25, 5.0


class Listener(Source):
    def __init__(self) -> None:
        self.closing = threading.Event()
        self._changed = threading.Condition()
        self._held: dict[int, tuple[Event, Callable[[], object] | None]] = {}
        self._count = 0
        self._trouble = ""
        # Numbers start again with the process, so a cursor from an earlier run must not match.
        self._run = secrets.token_hex(6)
        self._thread = threading.Thread(target=self._keep_listening, name=type(self).__name__, daemon=True)
        self._thread.start()

    @abstractmethod
    def listen(self) -> None:
        """Connects and calls `hold` until `closing` is set. It is called again if it returns or raises."""

    def hold(self, events: Iterable[Event], once_stored: Callable[[], object] | None = None) -> None:
        with self._changed:
            for event in events:
                self._count += 1
                self._held[self._count] = event, once_stored
            if len(self._held) > MOST_HELD:
                self._make_room()
            self._changed.notify_all()

    def report(self, trouble: str) -> None:
        """An empty text says that all is well again."""
        with self._changed:
            self._trouble = trouble

    def pull(self, cursor: str = "", wait: float = 0) -> wire.Pulled:
        with self._changed:
            self._forget(cursor)
            self._changed.wait_for(lambda: self._held or self.closing.is_set(), wait)
            if not self._held:
                if self._trouble:
                    raise SourceError(self._trouble)
                return wire.Pulled((), cursor)
            events = next(wire.batches(event for event, _ in self._held.values()))
            last = next(islice(self._held, len(events) - 1, None))
            return wire.Pulled(tuple(events), f"{self._run}-{last}")

    def close(self) -> None:
        self.closing.set()
        with self._changed:
            self._changed.notify_all()
        self._thread.join(timeout=5)

    def _forget(self, cursor: str) -> None:
        run, _, last = cursor.partition("-")
        if run == self._run and last.isdecimal():
            for number in [number for number in self._held if number <= int(last)]:
                if once_stored := self._held.pop(number)[1]:
                    once_stored()

    def _make_room(self) -> None:
        spare = (n for n, (event, _) in self._held.items() if not isinstance(event, Panic | Reading))
        dropped = list(islice(spare, len(self._held) - MOST_HELD * 9 // 10))
        for number in dropped:
            del self._held[number]
        log.warning("Nothing is pulling from a source; its %d oldest events were dropped", len(dropped))

    def _keep_listening(self) -> None:
        pause = _FIRST_RETRY
        while not self.closing.is_set():
            try:
                self.listen()
            except Exception as error:  # Drivers raise all sorts, and none may end the listening.
                pause = min(2 * pause, _LAST_RETRY) if self._trouble else _FIRST_RETRY
                self.report(str(error) or type(error).__name__)
                log.debug("A source failed", exc_info=True)
            self.closing.wait(pause)
