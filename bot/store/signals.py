"""Raw signal, in the pieces that devices sent."""

from dataclasses import dataclass
from typing import NamedTuple

from bot.store.connection import Connection, marks
from bot.store.table import Table

LONGEST_PIECE = 120
"""Seconds. It bounds how far back along the index a piece that reaches into a span can start."""
NEW, UNFILED, DONE = range(3)


@dataclass(frozen=True, slots=True)
class Piece:
    id: int
    patient: str
    device: str
    kind: str
    at: float
    until: float
    rate: float
    scale: float
    samples: bytes
    received_at: float


class Stream(NamedTuple):
    patient: str
    device: str
    kind: str


class Span(NamedTuple):
    """A piece without its samples."""

    id: int
    at: float
    until: float
    received_at: float


PIECES = Table("signal_pieces", Piece)


def add(
    db: Connection,
    stream: Stream,
    span: tuple[float, float],
    rate: float,
    scale: float,
    samples: bytes,
    now: float,
) -> bool:
    """False for a repeat."""
    sql = (
        "INSERT INTO signal_pieces (patient, device, kind, at, until, rate, scale, samples, received_at)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING"
    )
    return bool(db.run(sql, *stream, *span, rate, scale, samples, now))


def between(db: Connection, stream: Stream, start: float, end: float) -> list[Piece]:
    rest = (
        "WHERE patient = ? AND device = ? AND kind = ? AND at >= ? AND at < ? AND until > ? ORDER BY at, id"
    )
    return PIECES.select(db, rest, *stream, start - LONGEST_PIECE, end, start)


def latest(db: Connection, patient: str, kind: str, by: float) -> Piece | None:
    return PIECES.first(db, "WHERE patient = ? AND kind = ? AND at <= ? ORDER BY at DESC", patient, kind, by)


def streams_at(db: Connection, stage: int) -> list[Stream]:
    # The stage is written out, or its partial index could not be chosen.
    rows = db.all(f"SELECT DISTINCT patient, device, kind FROM signal_pieces WHERE stage = {stage:d}")
    return [Stream(*row) for row in rows]


def spans_at(db: Connection, stream: Stream, stage: int, most: int, newest_first: bool = False) -> list[Span]:
    sql = (
        f"SELECT id, at, until, received_at FROM signal_pieces WHERE stage = {stage:d}"
        f" AND patient = ? AND device = ? AND kind = ? ORDER BY at {'DESC' if newest_first else ''} LIMIT ?"
    )
    return [Span(*row) for row in db.all(sql, *stream, most)]


def move_on(db: Connection, spans: list[Span], stage: int) -> bool:
    """False if they were at that stage already, or are gone with their patient."""
    ids = [span.id for span in spans]
    sql = f"UPDATE signal_pieces SET stage = ? WHERE id IN ({marks(ids)}) AND stage < ?"
    return bool(db.run(sql, stage, *ids, stage))


def expire(db: Connection, before: float, most: int) -> int:
    sql = "DELETE FROM signal_pieces WHERE id IN (SELECT id FROM signal_pieces WHERE received_at < ? LIMIT ?)"
    return db.run(sql, before, most)


def note_file(db: Connection, patient: str, fingerprint: str) -> bool:
    """False if she has sent it before."""
    sql = "INSERT INTO signal_files (patient, fingerprint) VALUES (?, ?) ON CONFLICT DO NOTHING"
    return bool(db.run(sql, patient, fingerprint))
