"""The gateway at work: a thread for each device, one for presses, one for other uploads, one for orders."""

import hashlib
import json
import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple

from bot.faults import trace_of
from bot.store.connection import Unavailable
from devices.events import Status
from devices.sources import Source, SourceError, open_source
from devices.sources.pull import Pull
from devices.sources.source import Clock
from devices.wire import Pulled
from handlers.gateway.backlog import PRESS, RANKS, Backlog
from handlers.gateway.line import Line, LineDown, Refused, Wanted

ASK_EVERY, ASK_FOR_ECG_EVERY, RETRY = 20, 1, 1
REST_AFTER_REFUSAL = 30
DRIFT = 2

log = logging.getLogger(__name__)


class Reader(NamedTuple):
    pull: Pull
    ended: threading.Event
    thread: threading.Thread


class Gateway:
    def __init__(
        self,
        line: Line,
        backlog: Backlog,
        connect: Callable[[str, Clock], Source] = open_source,
        steady: Callable[[], float] = time.monotonic,
    ) -> None:
        """Its time is the server's, carried on by the `steady` clock, which nothing sets meanwhile."""
        self.line, self.backlog, self._connect, self._steady = line, backlog, connect, steady
        self.stopping = threading.Event()
        self.fatal = ""
        self._ahead = time.time() - steady()
        self._checked = threading.Event()
        self._readers: dict[tuple[str, str], Reader] = {}
        self._ecg_until: dict[str, float | None] = {}
        self._queued = {lane: threading.Event() for lane in (tuple(RANKS[:1]), tuple(RANKS[1:]))}
        self._said: dict[str, str] = {}

    def now(self) -> datetime:
        return datetime.fromtimestamp(self._steady() + self._ahead, UTC)

    def addresses(self) -> set[str]:
        return {address for _, address in list(self._readers)}

    def start(self) -> None:
        self._obey([Wanted(*one) for one in json.loads(self.backlog.note("devices") or "[]")])
        self._spawn(self._ask, self.stopping)
        self._spawn(self._time_ecg, self.stopping)
        for lane in self._queued:
            self._spawn(partial(self._upload, lane, {}), self.stopping)

    def stop(self) -> None:
        """Waits until what the devices hold is on disk. An upload that is cut short is only sent again."""
        self.stopping.set()
        readers = list(self._readers.values())
        for reader in readers:
            reader.ended.set()
        give_up = time.monotonic() + 15
        for reader in readers:
            reader.thread.join(max(0, give_up - time.monotonic()))

    def _spawn(
        self, work: Callable[[], float], ended: threading.Event, last: Callable[[], None] = lambda: None
    ) -> threading.Thread:
        """`work` gives the seconds until it should be done again."""

        def repeat() -> None:
            while not ended.is_set():
                ended.wait(self._attempt(work) or 0)
            self._attempt(last)

        thread = threading.Thread(target=repeat, daemon=True)
        thread.start()
        return thread

    def _attempt(self, work: Callable[[], float | None]) -> float | None:
        try:
            return work()
        except LineDown as error:
            self._say("line", f"{error}; everything is kept until it answers")
        except Unavailable as error:
            self._say("queue", f"the queue cannot be used: {error}")
        except Exception as error:
            self._say("fault", f"the gateway failed and goes on: {trace_of(error)}")
        return RETRY

    def _say(self, about: str, news: str) -> None:
        if self._said.get(about) != news:
            self._said[about] = news
            log.info("%s", news)

    def _ask(self) -> float:
        asked = self.now().timestamp()
        orders = self.line.orders()
        # The server looked at its clock at some moment between the question and the answer.
        slow_by = orders.now - min(max(orders.now, asked), self.now().timestamp())
        if self.backlog.note("home") not in ("", orders.home) and not self.backlog.is_empty():
            self.fatal = (
                "the queue holds another patient's data; upload it with her token, or delete the file"
            )
            self.stopping.set()
            return 0
        self._say("line", f"connected, as the home of {orders.home}")
        if self.stopping.is_set():
            return 0
        self._set_clock(slow_by if abs(slow_by) > DRIFT else 0)
        self._obey(orders.devices)
        self.backlog.set_note("home", orders.home)
        self.backlog.set_note("devices", json.dumps([(one.name, one.address) for one in orders.devices]))
        return ASK_FOR_ECG_EVERY if any(one.ecg_seconds is not None for one in orders.devices) else ASK_EVERY

    def _set_clock(self, slow_by: float) -> None:
        self.backlog.mend_dates(slow_by)
        self._ahead += slow_by
        self._checked.set()

    def _obey(self, wanted: Sequence[Wanted]) -> None:
        now, keys = self._steady(), {(one.name, one.address) for one in wanted if one.address}
        self._ecg_until = {
            one.name: None if one.ecg_seconds is None else now + one.ecg_seconds for one in wanted
        }
        for key in self._readers.keys() - keys:
            self._readers.pop(key).ended.set()
        for key in keys - self._readers.keys():
            self._begin(*key)
        self._time_ecg()

    def _time_ecg(self) -> float:
        """It ends in time even if the line has gone down meanwhile."""
        for (name, _), reader in list(self._readers.items()):
            until = self._ecg_until.get(name)
            reader.pull.want_ecg(None if until is None else until > self._steady())
        return 1

    def _begin(self, name: str, address: str) -> None:
        note = f"cursor {hashlib.sha256(address.encode()).hexdigest()}"

        def connect() -> Source:
            try:
                return self._connect(address, self.now)
            except ValueError as error:
                raise SourceError(f"this gateway cannot use the address: {error}") from None

        def report(trouble: str) -> None:
            was_down = self.backlog.note(f"down {name}")
            self._say(f"device {name}", f"{name}: {trouble or 'listening'}")
            with suppress(Unavailable):
                if trouble or was_down:
                    self._keep(name, note, Pulled((Status(self.now(), online=not trouble),)))
                self.backlog.set_note(f"down {name}", trouble)

        def run() -> float:
            pull.run(ended)
            return 2 * RETRY

        pull, ended = (
            Pull(connect, partial(self._keep, name, note), report, self.backlog.note(note)),
            threading.Event(),
        )
        self._readers[name, address] = Reader(pull, ended, self._spawn(run, ended, last=pull.end))

    def _keep(self, name: str, note: str, pulled: Pulled) -> None:
        cursor = (note, pulled.cursor) if pulled.cursor else None
        try:
            self.backlog.put(name, pulled.events, self._checked.is_set(), cursor)
        except Unavailable:
            if not self._checked.is_set():
                raise
            self.line.upload(name, pulled.events)  # A full disk must not hold back a press.
        for queued in self._queued.values():
            queued.set()

    def _upload(self, lane: tuple[int, ...], resting: dict[str, float]) -> float:
        """Nothing goes before the server has said whose home this is, and what the time is."""
        if not self._checked.wait(RETRY):
            return 0
        self._queued[lane].clear()
        now = time.monotonic()
        lot = self.backlog.next(lane, but={name for name, until in resting.items() if until > now})
        if lot is None:
            self._queued[lane].wait(RETRY)
            return 0
        try:
            self.line.upload(lot.device, lot.events)
            self.backlog.done(lot)
        except Refused as error:
            self._say(f"upload {lot.device}", f"{lot.device}: {error}; its events are kept")
            resting[lot.device] = now + (RETRY if PRESS in lane else REST_AFTER_REFUSAL)
        return 0
