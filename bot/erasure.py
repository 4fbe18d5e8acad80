"""Erasing a patient: her own rows, the family who were there only for her, and her name in others' rows."""

import json
import re
from typing import Any

from bot import questions
from bot.care import Care
from bot.dossier import own_addresses
from bot.staff import Declined
from bot.store import alerts, overview, people
from bot.store import dossier as store
from bot.store.dossier import Row, Shape
from bot.store.people import Person
from bot.store.table import to_json
from bot.wording import FALLBACK, catalogue

ERASED = "[...]"
_JSON = ("reason", "data", "speech", "extra", "undo")
_NOT_PROSE = ("say", "form", "joint", "level", "problem", "kind")
"""Keys under which a string is the bot's own."""


def leaving_with(care: Care, patient: Person) -> list[Person]:
    carers = overview.carers_of(care.db, patient.id)
    return [c for c in carers if c.role == "family" and overview.charges_of(care.db, c.id) == [patient.id]]


def erase(care: Care, patient: Person) -> None:
    """Let `Declined` roll the transaction back."""
    if _has_alarm(care, patient):
        raise Declined("alarm-open")
    tables, others = store.shapes(care.db), _near(care, patient)
    uncared_for = set(people.uncared_for(care.db))
    for question in questions.pending(care, patient.line):
        # Whoever shares her phone must not wait behind a question that is gone, or be offered her name.
        if question.person == patient.id or patient.id in question.data.get("patients", ()):
            questions.finish(care, question, "dropped")
    gone: list[str] = []
    for person in [*leaving_with(care, patient), patient]:
        addresses = own_addresses(care, person)
        store.delete(care.db, tables, person.id, addresses)
        gone += addresses
    if set(people.uncared_for(care.db)) - uncared_for:
        raise Declined("last-contact")
    _strike_out(care, tables, patient, gone, others)


def _has_alarm(care: Care, patient: Person) -> bool:
    live = (alert for level in ("emergency", "urgent") for alert in alerts.live(care.db, level, 100_000))
    return any(patient.id in (alert.patient, alert.taker, *alert.data.get("also", ())) for alert in live)


def _near(care: Care, patient: Person) -> list[str]:
    """Whose rows may speak of her: the clinic, her household, her contacts, and whom they or she care for."""
    near = [*overview.carers_of(care.db, patient.id), patient]
    near += [
        other for address in (patient.phone, patient.email) for other in people.at_address(care.db, address)
    ]
    charges = [
        id for person in near if person.role != "clinic" for id in overview.charges_of(care.db, person.id)
    ]
    near += [carer for id in set(charges) for carer in overview.carers_of(care.db, id)]
    former = store.once_told_of(care.db, patient.id)
    return list({*charges, *former, *(person.id for person in near + overview.clinics(care.db))})


def _strike_out(
    care: Care, tables: list[Shape], patient: Person, addresses: list[str], others: list[str]
) -> None:
    mention = _mention(patient.name, addresses)
    pieces = [*addresses, patient.name, to_json(patient.name)[1:-1], to_json(patient.id)]
    for shape in tables:
        for row in store.mentioning(care.db, shape, others, list(dict.fromkeys(pieces))):
            if row.get("about") and row["about"] not in others:
                continue  # It tells of a namesake.
            changes = _without(row, mention, patient.id)
            if "text" in changes and shape.table == "outbox" and _is_spent(row):
                store.delete_message(care.db, row["id"])
            elif changes:
                store.rewrite(care.db, shape, row, changes)


def _mention(name: str, addresses: list[str]) -> re.Pattern[str]:
    """People write a name in small letters too, unless it is a word like "may", which is then nobody's."""
    is_word = name.lower() in " ".join(catalogue(FALLBACK).values()).split()
    pieces = [*(f"(?i:{re.escape(a)})" for a in addresses), f"(?{'' if is_word else 'i'}:{re.escape(name)})"]
    # Japanese has no spaces, so only Latin letters and digits make a name part of a longer word.
    return re.compile(rf"(?<![A-Za-z0-9])({'|'.join(pieces)})(?![A-Za-z0-9])")


def _is_spent(message: Row) -> bool:
    """A digest, say, holds her readings beside her name, so the whole of it goes."""
    is_on_its_way = message["state"] == "sending" or (message["state"] == "queued" and message["question"])
    return not (message["about"] or is_on_its_way)


def _without(row: Row, mention: re.Pattern[str], id: str) -> Row:
    changes = {}
    for column in (column for column in store.PROSE if row.get(column)):
        was = json.loads(row[column]) if column in _JSON else row[column]
        if (now := _struck(was, mention, id)) != was:
            changes[column] = to_json(now) if column in _JSON else now
    return changes


def _struck(value: Any, mention: re.Pattern[str], id: str) -> Any:
    if isinstance(value, list):
        return [_struck(item, mention, id) for item in value if item != id]
    if isinstance(value, dict):
        return {key: item if key in _NOT_PROSE else _struck(item, mention, id) for key, item in value.items()}
    return mention.sub(ERASED, value) if isinstance(value, str) else value
