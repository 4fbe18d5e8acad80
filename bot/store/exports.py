"""Whole tables, a page at a time, so that memory stays flat and no writer is kept waiting."""

from collections.abc import Iterator
from typing import TypeVar

from bot.store.connection import Connection
from bot.store.table import Table

Row = TypeVar("Row")
PAGE = 1000


def rows_after(db: Connection, table: Table[Row], after: int = 0) -> Iterator[Row]:
    while page := table.select(db, "WHERE id > ? ORDER BY id LIMIT ?", after, PAGE):
        yield from page
        after = page[-1].id  # type: ignore[attr-defined]
