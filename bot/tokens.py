"""Tokens for the clinic's own system. Only a hash of each is kept."""

import hashlib
import re
import secrets

from bot.care import Care
from bot.store import tokens as store
from bot.store.tokens import TOKENS, Token


class BadToken(Exception):
    pass


def make(care: Care, name: str) -> str:
    """Gives the secret, which cannot be had again."""
    if not re.fullmatch(r"\w[\w.-]{0,39}", name):
        raise BadToken("a token's name is up to 40 letters, digits, dots and hyphens")
    if store.live_named(care.db, name):
        raise BadToken(f'there is a token named "{name}"; revoke it first, or choose another name')
    secret = f"telecare_{secrets.token_hex(24)}"
    TOKENS.add(care.db, name=name, secret_hash=_hashed(secret), made_at=care.now)
    return secret


def revoke(care: Care, name: str) -> None:
    token = store.live_named(care.db, name)
    if token is None:
        raise BadToken(f'no token in use is named "{name}"')
    TOKENS.change(care.db, token.id, revoked_at=care.now)


def find(care: Care, secret: str) -> Token | None:
    return store.live_with_hash(care.db, _hashed(secret))


def note_use(care: Care, token: Token) -> None:
    TOKENS.change(care.db, token.id, used_at=care.now)


def _hashed(secret: str) -> str:
    # 192 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
