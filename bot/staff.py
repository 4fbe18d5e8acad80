"""Staff accounts, and signing in. Hashing is slow by design, so it is done outside any transaction."""

import hashlib
import re
import secrets
import unicodedata
from functools import cache

from werkzeug.security import check_password_hash, generate_password_hash

from bot import audit
from bot.care import Bot, Care
from bot.store import staff as store
from bot.store.staff import STAFF, Member
from bot.times import HOUR, MINUTE
from bot.wording import FALLBACK, Words, render, say

ROLES = ("nurse", "admin")
SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 200
LONGEST_NAME = 60
MOST_ATTEMPTS = 5
LOCKED_FOR = 15 * MINUTE
SESSION_LASTS = 12 * HOUR


class Declined(Exception):
    """Something that staff asked for cannot be done, and `words` say why."""

    def __init__(self, key: str, /, **fields: Words | float) -> None:
        self.words = say(f"console.declined.{key}", **fields)
        super().__init__(render(self.words, FALLBACK))


class Throttled(Declined):
    pass


def username(typed: str) -> str:
    return _plain(typed).strip().lower()


def _plain(typed: str) -> str:
    """A Japanese keyboard may be in full-width mode."""
    return unicodedata.normalize("NFKC", typed)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()


def hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise Declined("password-length", least=SHORTEST_PASSWORD, most=LONGEST_PASSWORD)
    if len(set(password)) < 5:
        raise Declined("password-simple")
    return generate_password_hash(_plain(password))


def add(care: Care, id: str, name: str, role: str, password_hash: str, language: str = FALLBACK) -> Member:
    id, name = username(id), " ".join(name.split())
    if not re.fullmatch(r"\w[\w.@-]{0,63}", id):
        raise Declined("username")
    if STAFF.find(care.db, id):
        raise Declined("username-taken", id=id)
    if role not in ROLES or len(name) > LONGEST_NAME or not name.isprintable():
        raise Declined("staff-name", most=LONGEST_NAME)
    STAFF.add(care.db, id=id, name=name or id, role=role, language=language, password_hash=password_hash)
    return STAFF.get(care.db, id)


def named(care: Care, id: str) -> Member:
    if member := STAFF.find(care.db, username(id)):
        return member
    raise Declined("no-staff", id=id)


def set_password(care: Care, member: Member, password_hash: str) -> None:
    """It signs her out everywhere, and lifts a lock."""
    STAFF.change(care.db, member.id, password_hash=password_hash)
    store.end_sessions(care.db, member.id)
    store.forget_attempts(care.db, _digest(member.id))


def remove(care: Care, member: Member) -> None:
    if [other.id for other in store.everyone(care.db) if other.is_admin] == [member.id]:
        raise Declined("last-admin")
    store.remove(care.db, member.id)


def check_password(bot: Bot, id: str, password: str) -> Member:
    """A name that nobody has is answered, timed and throttled like any other."""
    id = username(id)
    with bot.care() as care:
        if store.attempts(care.db, _digest(id), care.now - LOCKED_FOR) >= MOST_ATTEMPTS:
            raise Throttled("throttled", minutes=LOCKED_FOR // MINUTE)
        # Counted beforehand, so that guesses made all at once are counted too.
        store.note_attempt(care.db, _digest(id), care.now, care.now - LOCKED_FOR)
        member = STAFF.find(care.db, id)
    is_right = check_password_hash(member.password_hash if member else _nobodys_hash(), _plain(password))
    if member:
        with bot.care() as care:
            if is_right and STAFF.find(care.db, id) == member:
                store.forget_attempts(care.db, _digest(id))
                return member
            audit.record(care, member.id, "wrong-password")
    raise Declined("wrong-password")


@cache
def _nobodys_hash() -> str:
    return generate_password_hash(secrets.token_hex())


def start_session(care: Care, member: Member, lasts: float = SESSION_LASTS) -> str:
    """Gives its token, of which only a hash is kept."""
    token = secrets.token_urlsafe(32)
    store.start_session(care.db, _digest(token), member.id, care.now, care.now + lasts)
    audit.record(care, member.id, "sign-in")
    return token


def in_session(care: Care, token: str) -> Member | None:
    return store.in_session(care.db, _digest(token), care.now) if token else None


def end_session(care: Care, token: str) -> None:
    store.end_session(care.db, _digest(token))


def cookie_secret(bot: Bot) -> str:
    """Made once and kept in the database, so that there is no default and all servers agree."""
    while not (secret := store.secret(bot.look().db, "cookies")):
        with bot.care() as care:
            store.keep_secret(care.db, "cookies", secrets.token_hex(32))
    return secret
