"""What a query needs of either engine."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any


class Unavailable(Exception):
    """The database cannot be used just now: it is down, locked, full or unreadable. No bug of ours."""


class Connection(ABC):
    """Parameters are written `?`. Booleans are stored as 0 and 1."""

    types: dict[str, str]
    """The engine's spelling of the column types that the schema leaves open."""
    writing = False

    @abstractmethod
    def all(self, sql: str, *params: Any) -> list[tuple[Any, ...]]: ...

    @abstractmethod
    def run(self, sql: str, *params: Any) -> int:
        """Gives the number of rows changed."""

    @abstractmethod
    def run_many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None: ...

    @abstractmethod
    def begin(self) -> None:
        """Starts a transaction once no other process is writing."""

    @abstractmethod
    def roll_back(self) -> None: ...

    @abstractmethod
    def table_names(self) -> list[str]: ...

    @abstractmethod
    def snapshot(self) -> AbstractContextManager[None]:
        """Inside it, every query sees the database as it stood at the first."""

    @abstractmethod
    def each(self, sql: str) -> Iterator[tuple[Any, ...]]:
        """Rows as they are read, for a table too large to hold."""

    @abstractmethod
    def add_rows(self, table: str, columns: str, rows: Iterable[Sequence[Any]]) -> None: ...

    @abstractmethod
    def last_ids(self) -> dict[str, int]:
        """The last id that each table has given out."""

    @abstractmethod
    def set_last_id(self, table: str, id: int) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    def set_up_for_writing(self) -> None:  # noqa: B027
        """Called once, on the connection that does a process's writes."""

    def insert(self, sql: str, *params: Any) -> Any:
        """Gives the id that was generated for the row."""
        return self.value(sql + " RETURNING id", *params)

    def is_sound(self) -> bool:
        """False if the engine finds its storage damaged."""
        return True

    def value(self, sql: str, *params: Any) -> Any:
        rows = self.all(sql, *params)
        return rows[0][0] if rows else None

    def column(self, sql: str, *params: Any) -> list[Any]:
        return [row[0] for row in self.all(sql, *params)]

    @contextmanager
    def savepoint(self) -> Iterator[None]:
        self.run("SAVEPOINT step")
        try:
            yield
        except Unavailable:
            raise
        except Exception:
            self.run("ROLLBACK TO step")
            self.run("RELEASE step")
            raise
        self.run("RELEASE step")


def marks(items: Sequence[Any]) -> str:
    """The inside of an IN (...) list."""
    return ", ".join("?" * len(items)) or "NULL"
