"""What a gateway has read and the server has not yet taken. It is on disk, and a press comes out first."""

import logging
import secrets
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path

from bot.store import gateway_queue as store
from bot.store.connection import Unavailable
from bot.store.database import Database
from bot.store.gateway_queue import WAITING, Waiting
from devices import wire
from devices.events import Event, Panic, Reading, Signal

RANKS = PRESS, READING, HEART, HOME, MOVEMENT = range(5)
MOST_BYTES = 500_000_000
UPLOAD_BYTES = 200_000
"""Small enough to pass a slow line before the request times out."""

log = logging.getLogger(__name__)


class WrongFile(Exception):
    pass


@dataclass(frozen=True)
class Lot:
    device: str
    events: list[Event]
    ids: list[int]


def rank_of(event: Event) -> int:
    if isinstance(event, Signal):
        return HEART if event.kind == "ecg" else MOVEMENT
    return PRESS if isinstance(event, Panic) else READING if isinstance(event, Reading) else HOME


class Backlog:
    def __init__(self, path: Path, most_bytes: int = MOST_BYTES) -> None:
        self.database, self.most_bytes = Database(str(path)), most_bytes
        self.run = secrets.token_hex(6)
        self._slow_by: float | None = None
        with self.database.transaction() as db:
            if not store.prepare(db):
                raise WrongFile(f"{path} is not a gateway's queue")

    def note(self, name: str) -> str:
        return store.note(self.database.connection(), name)

    def set_note(self, name: str, value: str) -> None:
        if value != self.note(name):
            with self.database.transaction() as db:
                store.set_note(db, name, value)

    def put(
        self, device: str, events: Sequence[Event], checked: bool, cursor: tuple[str, str] | None = None
    ) -> None:
        """`checked` says that the clock which dated them had been checked. `cursor` is a note to set."""
        with self.database.transaction() as db:
            for rank in RANKS:
                for batch in wire.batches(event for event in events if rank_of(event) == rank):
                    unchecked = "" if checked else self.run
                    WAITING.add(db, device=device, rank=rank, unchecked=unchecked, body=wire.encode(batch))
            if cursor:
                store.set_note(db, *cursor)
            for rank in (MOVEMENT, HEART, HOME):
                while store.size(db) > self.most_bytes and store.drop_oldest(db, rank, 100):
                    log.warning("the queue is full, so its oldest signals or sensor reports were dropped")

    def next(self, ranks: Sequence[int], but: Container[str] = ()) -> Lot | None:
        """The oldest of the first rank that has any; but of movement the newest, which may hold a fall."""
        db = self.database.connection()
        for rank in ranks:
            device = store.next_device(db, rank)
            while device and device in but:
                device = store.next_device(db, rank, device)
            if device and (rows := store.at_one_end(db, rank, device, UPLOAD_BYTES, newest=rank == MOVEMENT)):
                events = [event for row in rows for event in self._events_of(row)]
                return Lot(device, events, [row.id for row in rows])
        return None

    def done(self, lot: Lot) -> None:
        with self.database.transaction() as db:
            store.remove(db, lot.ids)

    def is_empty(self) -> bool:
        return store.is_empty(self.database.connection())

    def mend_dates(self, slow_by: float) -> None:
        """A small computer that starts with no network often starts at the wrong time.

        Rows are mended as they come out, since rewriting a long queue would keep a press waiting.
        """
        if self._slow_by is None:
            self._slow_by = slow_by
            with suppress(Unavailable):
                self.set_note(f"slow {self.run}", repr(slow_by))

    def _events_of(self, row: Waiting) -> Sequence[Event]:
        events = wire.decode(row.body).events
        if not row.unchecked:
            return events
        if row.unchecked == self.run:
            return [_moved(event, self._slow_by or 0) for event in events]
        if slow_by := self.note(f"slow {row.unchecked}"):
            return [_moved(event, float(slow_by)) for event in events]
        # That run never reached the server, so nobody knows by how much its clock was out.
        return [_undated(event) for event in events]


def _moved(event: Event, seconds: float) -> Event:
    try:
        return replace(event, at=event.at + timedelta(seconds=seconds))
    except ValueError:
        return _undated(event)


def _undated(event: Event) -> Event:
    return replace(event, flags=(*event.flags[:15], "clock-unset")) if isinstance(event, Reading) else event
