"""The one connection that writes. Threads take turns at it, and those who queue together share a commit.

Syncing the disk costs more than most transactions do. Nobody returns until the shared commit is durable.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from bot.store.connection import Connection, Unavailable

LONGEST_SHARE = 0.02
"""Seconds after which a commit waits for nobody else."""


@dataclass
class _Commit:
    began: float = field(default_factory=time.monotonic)
    over: threading.Event = field(default_factory=threading.Event)
    failure: str = ""


class Writer:
    def __init__(self, connect: Callable[[], Connection]) -> None:
        self._connect = connect
        self._db: Connection | None = None
        self._turns = _Turnstile()
        self._open: _Commit | None = None

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        with self._turns:
            db = self._db or self._open_connection()
            joins, commit = self._open is not None, self._open or _Commit()
            self._open, is_intact = commit, False
            try:
                db.run("SAVEPOINT turn") if joins else db.begin()
                db.writing = True
                try:
                    yield db
                except Exception as error:
                    if joins and not isinstance(error, Unavailable):
                        db.run("ROLLBACK TO turn")
                        is_intact = True
                    raise
                if joins:
                    db.run("RELEASE turn")
                is_intact = True
            finally:
                self._leave(db, commit, is_intact)
        commit.over.wait()
        if commit.failure:
            raise Unavailable(commit.failure)

    def _open_connection(self) -> Connection:
        self._db = self._connect()
        self._db.set_up_for_writing()
        return self._db

    def _leave(self, db: Connection, commit: _Commit, is_intact: bool) -> None:
        if is_intact and self._turns.has_queue() and time.monotonic() < commit.began + LONGEST_SHARE:
            return
        commit.failure = "a write was cut short"
        try:
            if is_intact:
                db.run("COMMIT")
                commit.failure = ""
        except Unavailable as error:
            commit.failure = str(error) or commit.failure
        finally:
            if commit.failure:
                db.roll_back()
            db.writing, self._open = False, None
            commit.over.set()

    def close(self) -> None:
        if self._db:
            self._db.close()
        self._db = None


class _Turnstile:
    """A lock given in order of arrival, so that a long run of prompts cannot starve a call for help."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._queue: deque[threading.Lock] = deque()

    def has_queue(self) -> bool:
        return len(self._queue) > 1

    def __enter__(self) -> None:
        turn = threading.Lock()
        with self._guard:
            if self._queue:
                turn.acquire()
            self._queue.append(turn)
        turn.acquire()

    def __exit__(self, *_: object) -> None:
        with self._guard:
            self._queue.popleft()
            if self._queue:
                self._queue[0].release()
