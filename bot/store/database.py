"""A database, with a connection for each thread that reads, and one that writers take in turn."""

import math
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakSet

from bot.store.connection import Connection, Unavailable
from bot.store.sqlite import SQLite

FAILURE_REMEMBERED = 5


class Database:
    def __init__(self, address: str, durable: bool = True) -> None:
        """`address` is a path or a postgresql:// URL. Only scratch files need not be `durable`."""
        self.address = address
        self.is_postgres = address.startswith(("postgresql://", "postgres://"))
        self._durable = durable
        self._mine = _Mine()
        self._connections: WeakSet[Connection] = WeakSet()
        self._writer: Connection | None = None
        self._writers = _Turnstile()
        self._failed_at = -math.inf

    def connection(self) -> Connection:
        """Inside `transaction`, the writer. Outside, this thread's reader, which waits for nobody."""
        if self._mine.writer:
            return self._mine.writer
        if self._mine.reader is None:
            self._mine.reader = self._connect()
            self._connections.add(self._mine.reader)
        return self._mine.reader

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        if self._mine.writer:
            raise RuntimeError("transactions do not nest")
        try:
            with self._writers:
                db = self._writer = self._writer or self._connect()
                try:
                    db.begin()
                    db.writing, self._mine.writer = True, db
                    yield db
                    db.run("COMMIT")
                except BaseException:
                    db.roll_back()
                    raise
                finally:
                    db.writing, self._mine.writer = False, None
        except Unavailable:
            self._failed_at = time.monotonic()
            raise

    def has_just_failed(self) -> bool:
        """A database on a full disk can still be read."""
        return time.monotonic() < self._failed_at + FAILURE_REMEMBERED

    def close(self) -> None:
        for connection in filter(None, [*self._connections, self._writer]):
            connection.close()
        self._mine, self._writer = _Mine(), None

    def _connect(self) -> Connection:
        if not self.is_postgres:
            return SQLite(self.address, self._durable)
        try:
            from bot.store.postgres import Postgres
        except ImportError as error:
            raise Unavailable("PostgreSQL needs the extra: pip install '.[postgres]'") from error
        return Postgres(self.address)


class _Mine(threading.local):
    reader: Connection | None = None
    writer: Connection | None = None


class _Turnstile:
    """A lock given in order of arrival, so that a long run of prompts cannot starve a call for help."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._queue: deque[threading.Lock] = deque()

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
