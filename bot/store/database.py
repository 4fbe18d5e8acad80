"""A database, with a connection for each thread that reads, and one that writers take in turn."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakSet

from bot.store.connection import Connection, Unavailable
from bot.store.sqlite import SQLite
from bot.store.writer import Writer

FAILURE_REMEMBERED = 5


class Database:
    def __init__(self, address: str, durable: bool = True) -> None:
        """`address` is a path or a postgresql:// URL. Only scratch files need not be `durable`."""
        self.address = address
        self.is_postgres = address.startswith(("postgresql://", "postgres://"))
        self._durable = durable
        self._mine = _Mine()
        self._connections: WeakSet[Connection] = WeakSet()
        self._writer = Writer(self._connect)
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
            with self._writer.transaction() as db:
                self._mine.writer = db
                yield db
        except Unavailable:
            self._failed_at = time.monotonic()
            raise
        finally:
            self._mine.writer = None

    def has_just_failed(self) -> bool:
        """A database on a full disk can still be read."""
        return time.monotonic() < self._failed_at + FAILURE_REMEMBERED

    def close(self) -> None:
        for connection in list(self._connections):
            connection.close()
        self._writer.close()
        self._mine = _Mine()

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
