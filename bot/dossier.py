"""All that is kept about one patient, as a ZIP with a JSON Lines file for each table."""

import base64
import json
import zipfile
from contextlib import suppress
from datetime import UTC, datetime
from itertools import chain
from typing import IO, Any

from bot.care import Care
from bot.devices.registering import shown
from bot.links import without_secrets
from bot.store import dossier as store
from bot.store import overview, people
from bot.store.dossier import Row
from bot.store.people import Person
from bot.times import NEVER
from bot.wording import render

KEYS = ("secret", "token_hash")
"""They open doors, and say nothing about her."""
FREE_TEXT = ("text", "note", "name")


def own_addresses(care: Care, person: Person) -> list[str]:
    """Those that nobody else has."""
    return [
        a
        for a in (person.phone, person.email)
        if [p.id for p in people.at_address(care.db, a)] == [person.id]
    ]


def export(care: Care, patient: Person, file: IO[bytes]) -> None:
    contacts = [
        {name: getattr(contact, name) for name in ("id", "name", "role", "phone", "email")}
        for contact in overview.carers_of(care.db, patient.id)
    ]
    addresses = own_addresses(care, patient)
    tables = {
        shape.table: store.rows_of(care.db, shape, patient.id, addresses) for shape in store.shapes(care.db)
    }
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for table, rows in (tables | {"contacts": iter(contacts)}).items():
            if first := next(rows, None):
                with archive.open(f"{table}.jsonl", "w", force_zip64=True) as lines:
                    lines.writelines(_line(row, patient) for row in chain([first], rows))


def _line(row: Row, patient: Person) -> bytes:
    plain = {column: _plain(column, value) for column, value in row.items() if column not in KEYS}
    if "at_home" in plain:  # A device's address may hold a password.
        plain["address"] = shown(row["address"])
    if "reason" in plain:
        plain["reason"] = render(json.loads(without_secrets(row["reason"])), patient.language, patient.zone)
    return json.dumps(plain, ensure_ascii=False).encode() + b"\n"


def _plain(column: str, value: Any) -> Any:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, str):
        value = without_secrets(value)
    if isinstance(value, float) and column.rpartition("_")[2] in ("at", "until", "since"):
        return _instant(value) if 0 < value < NEVER else None
    if isinstance(value, str) and value[:1] in ("{", "[") and column not in FREE_TEXT:
        with suppress(ValueError):
            return json.loads(value)
    return value


def _instant(at: float) -> str:
    return datetime.fromtimestamp(at, UTC).isoformat()
