"""A table whose rows are frozen dataclasses."""

import json
from dataclasses import fields
from functools import cache
from typing import Any, Generic, TypeVar

from bot.store.connection import Connection

Row = TypeVar("Row")

to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
_from_json = json.JSONDecoder().raw_decode


class Table(Generic[Row]):
    def __init__(self, name: str, row: type[Row], as_json: tuple[str, ...] = ()) -> None:
        self.name = name
        self._row = row
        self._as_json = as_json
        names = [field.name for field in fields(row)]  # type: ignore[arg-type]
        self._json_at = [names.index(column) for column in as_json]
        self._select = "SELECT " + ", ".join(f'{name}."{column}"' for column in names) + f" FROM {name} "

    def select(self, db: Connection, rest: str, *params: Any) -> list[Row]:
        """`rest` is the SQL that follows the table's name."""
        return [self._decoded(list(row)) for row in db.all(self._select + rest, *params)]

    def first(self, db: Connection, rest: str, *params: Any) -> Row | None:
        return next(iter(self.select(db, rest + " LIMIT 1", *params)), None)

    def find(self, db: Connection, id: int | str | None) -> Row | None:
        return self.first(db, "WHERE id = ?", id)

    def get(self, db: Connection, id: int | str | None) -> Row:
        row = self.find(db, id)
        if row is None:
            raise KeyError(f"no row {id} in {self.name}")
        return row

    def add(self, db: Connection, **columns: Any) -> Any:
        """Gives the new row's id."""
        id = db.insert(_insert(self.name, tuple(columns)), *self._encoded(columns))
        return columns.get("id", id)

    def change(self, db: Connection, id: int | str, **columns: Any) -> None:
        db.run(_update(self.name, tuple(columns)), *self._encoded(columns), id)

    def _decoded(self, row: list[Any]) -> Row:
        for index in self._json_at:
            text = row[index]
            row[index] = {} if text == "{}" else [] if text == "[]" else _from_json(text)[0]
        return self._row(*row)

    def _encoded(self, columns: dict[str, Any]) -> list[Any]:
        return [to_json(value) if name in self._as_json else value for name, value in columns.items()]


@cache
def _insert(table: str, columns: tuple[str, ...]) -> str:
    names = ", ".join(f'"{column}"' for column in columns)
    return f"INSERT INTO {table} ({names}) VALUES ({', '.join('?' * len(columns))})"


@cache
def _update(table: str, columns: tuple[str, ...]) -> str:
    return f"UPDATE {table} SET " + ", ".join(f'"{column}" = ?' for column in columns) + " WHERE id = ?"
