"""A database, with one connection a thread and one writer at a time."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakSet

from bot.store.connection import Connection, Unavailable
from bot.store.sqlite import SQLite


class Database:
    def __init__(self, address: str) -> None:
        """`address` is a path or a postgresql:// URL."""
        self.address = address
        self.is_postgres = address.startswith(("postgresql://", "postgres://"))
        self._mine = threading.local()
        self._connections: WeakSet[Connection] = WeakSet()
        self._writers = _Turnstile()

    def connection(self) -> Connection:
        """This thread's. Outside `transaction` it is for reading, and waits for no writer."""
        if not hasattr(self._mine, "connection"):
            self._mine.connection = self._connect()
            self._connections.add(self._mine.connection)
        return self._mine.connection

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        db = self.connection()
        if db.writing:
            raise RuntimeError("transactions do not nest")
        with self._writers:
            try:
                db.begin()
                db.writing = True
                yield db
                db.run("COMMIT")
            except BaseException:
                db.roll_back()
                raise
            finally:
                db.writing = False

    def close(self) -> None:
        for connection in list(self._connections):
            connection.close()
        self._mine = threading.local()

    def _connect(self) -> Connection:
        if not self.is_postgres:
            return SQLite(self.address)
        try:
            from bot.store.postgres import Postgres
        except ImportError as error:
            raise Unavailable("PostgreSQL needs the extra: pip install '.[postgres]'") from error
        return Postgres(self.address)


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
