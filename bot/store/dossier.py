"""Everything about one person, found from the tables' own columns, so that a new table is covered too."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection, Unavailable, marks
from bot.store.sqlite import LOCK_WAIT, SQLite

OWNERS = ("patient", "person", "about", "carer")
"""Columns that say whose a row is."""
PROSE = ("text", "reason", "note", "data", "detail", "taken_by", "closed_by", "speech", "extra", "undo")
"""Columns in which someone else's row may speak of her."""
PAGE = 100

Row = dict[str, Any]


@dataclass(frozen=True)
class Shape:
    table: str
    columns: list[str]
    key: list[str]


def shapes(db: Connection) -> list[Shape]:
    if isinstance(db, SQLite):
        columns = "SELECT name FROM pragma_table_info(?) ORDER BY cid"
        key = "SELECT name FROM pragma_table_info(?) WHERE pk > 0 ORDER BY pk"
    else:
        named = "SELECT attname::text FROM pg_attribute"
        columns = (
            f"{named} WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped ORDER BY attnum"
        )
        key = (
            f"{named} JOIN pg_index ON indrelid = attrelid AND attnum = ANY(indkey) AND indisprimary"
            " WHERE attrelid = to_regclass(?) ORDER BY array_position(indkey::smallint[], attnum)"
        )
    return [Shape(name, db.column(columns, name), db.column(key, name)) for name in sorted(db.table_names())]


def _hers(shape: Shape, id: str, addresses: Sequence[str]) -> tuple[str, list[str]]:
    """The test for her rows. A row of nobody's at her address is from before she was enrolled."""
    owners = {"people": ["id"], "audit": ["subject"]}.get(shape.table) or [
        c for c in OWNERS if c in shape.columns
    ]
    tests, params = [f"{column} = ?" for column in owners], [id] * len(owners)
    if "alert" in shape.columns and not owners:
        tests.append("alert IN (SELECT id FROM alerts WHERE patient = ?)")
        params.append(id)
    if "address" in shape.columns and addresses:
        tests.append(
            " AND ".join([f"address IN ({marks(addresses)})", *(f"{c} IS NULL" for c in owners[:1])])
        )
        params += addresses
    return " OR ".join(tests), params


def rows_of(db: Connection, shape: Shape, id: str, addresses: Sequence[str]) -> Iterator[Row]:
    test, params = _hers(shape, id, addresses)
    return _rows(db, shape, test, params) if test else iter(())


def _rows(db: Connection, shape: Shape, test: str, params: Sequence[Any]) -> Iterator[Row]:
    """A page at a time, since a row may hold megabytes."""
    select = f"SELECT {_quoted(shape.columns)} FROM {shape.table} WHERE ({test})"
    order = f" ORDER BY {_quoted(shape.key)} LIMIT {PAGE}" if shape.key else ""
    after = f" AND ({_quoted(shape.key)}) > ({marks(shape.key)})"
    page = db.all(select + order, *params)
    while rows := [dict(zip(shape.columns, row, strict=True)) for row in page]:
        yield from rows
        last = [rows[-1][column] for column in shape.key]
        page = db.all(select + after + order, *params, *last) if shape.key and len(rows) == PAGE else []


def _quoted(columns: Sequence[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)


def delete(db: Connection, tables: list[Shape], id: str, addresses: Sequence[str]) -> None:
    _delete_deadlines(db, id)
    for address in addresses:
        db.run("DELETE FROM alerts WHERE patient IS NULL AND problem = ?", f"stranger:{address}")
    db.run("DELETE FROM people WHERE id = ?", id)
    for shape in tables:
        test, params = _hers(shape, id, addresses)
        if test and shape.table != "audit":
            db.run(f"DELETE FROM {shape.table} WHERE {test}", *params)


def _delete_deadlines(db: Connection, id: str) -> None:
    for kinds, table, owner in (
        ("question-%", "questions", "person"),
        ("alert-%", "alerts", "patient"),
        ("sending%", "sendings", "patient"),
    ):
        rows = f"SELECT CAST(id AS TEXT) FROM {table} WHERE {owner} = ?"
        db.run(f"DELETE FROM deadlines WHERE kind LIKE ? AND subject IN ({rows})", kinds, id)
    db.run(f"DELETE FROM deadlines WHERE substr(subject, length(subject) - {len(id)}) = ?", f" {id}")
    # A bare number may as well be the id of another patient's emergency, so most such are left to lapse.
    kinds = " AND kind IN ('welcome', 'resume')" if id.isdecimal() else ""
    db.run("DELETE FROM deadlines WHERE subject = ?" + kinds, id)


def once_told_of(db: Connection, id: str) -> list[str]:
    """Those who may have been her contacts, though they are no longer."""
    sql = (
        "SELECT person FROM outbox WHERE about = ? AND person IS NOT NULL"
        " UNION SELECT detail FROM audit WHERE subject = ? AND action = 'contact-remove'"
    )
    return db.column(sql, id, id)


def mentioning(db: Connection, shape: Shape, people: Sequence[str], pieces: Sequence[str]) -> list[Row]:
    """Rows of these people, or of nobody, in whose prose one of the pieces may stand."""
    prose = [column for column in PROSE if column in shape.columns]
    owner = next((column for column in OWNERS if column in shape.columns), None)
    if not (prose and shape.key and (owner or "alert" in shape.columns)):
        return []
    theirs = f"({owner or 'patient'} IN ({marks(people)}) OR {owner or 'patient'} IS NULL)"
    whose = theirs if owner else f"alert IN (SELECT id FROM alerts WHERE {theirs})"
    holds = " OR ".join(f"lower(\"{column}\") LIKE lower(?) ESCAPE '!'" for column in prose for _ in pieces)
    patterns = [f"%{piece.replace('!', '!!')}%" for piece in pieces] * len(prose)
    return list(_rows(db, shape, f"{whose} AND ({holds})", [*people, *patterns]))


def rewrite(db: Connection, shape: Shape, row: Row, changes: Row) -> None:
    sets = ", ".join(f'"{column}" = ?' for column in changes)
    sql = f"UPDATE {shape.table} SET {sets} WHERE ({_quoted(shape.key)}) = ({marks(shape.key)})"
    db.run(sql, *changes.values(), *(row[column] for column in shape.key))


def delete_message(db: Connection, id: int) -> None:
    db.run("DELETE FROM outbox WHERE id = ?", id)


def empty_journal(db: Connection) -> None:
    """SQLite's write-ahead file holds old pages. Waiting for a reader would hold up every writer."""
    if isinstance(db, SQLite):
        db.all("PRAGMA busy_timeout = 500")
        with suppress(Unavailable):
            db.all("PRAGMA wal_checkpoint(TRUNCATE)")
        db.all(f"PRAGMA busy_timeout = {LOCK_WAIT * 1000}")
