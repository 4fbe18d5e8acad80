"""The API's tokens."""

from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Token:
    id: int
    name: str
    secret_hash: str
    made_at: float
    used_at: float | None
    revoked_at: float | None


TOKENS = Table("api_tokens", Token)


def every(db: Connection) -> list[Token]:
    return TOKENS.select(db, "ORDER BY id")


def live_named(db: Connection, name: str) -> Token | None:
    return TOKENS.first(db, "WHERE name = ? AND revoked_at IS NULL", name)


def live_with_hash(db: Connection, secret_hash: str) -> Token | None:
    return TOKENS.first(db, "WHERE secret_hash = ? AND revoked_at IS NULL", secret_hash)
