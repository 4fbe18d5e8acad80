"""Raw signal, in the pieces that devices sent."""

from dataclasses import dataclass
from typing import NamedTuple

from bot.store.connection import Connection, marks
from bot.store.table import Table

LONGEST_PIECE = 120
"""Seconds. It bounds how far back along the index a piece that reaches into a span can start."""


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


def with_fresh(db: Connection) -> list[Stream]:
    rows = db.all("SELECT DISTINCT patient, device, kind FROM signal_pieces WHERE fresh = 1")
    return [Stream(*row) for row in rows]


def mark_analysed(db: Connection, ids: list[int]) -> None:
    db.run(f"UPDATE signal_pieces SET fresh = 0 WHERE id IN ({marks(ids)})", *ids)
