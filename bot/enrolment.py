"""Adding, changing, pausing and discharging people. A change is made whole, or not at all."""

from collections.abc import Iterator
from dataclasses import replace

from bot import outbox, prompts, questions
from bot.alerts.chain import ambulance
from bot.care import Care
from bot.deadlines import deadline
from bot.roster import BadRoster, Entry
from bot.store import people
from bot.store import questions as asked
from bot.store.deadlines import Due
from bot.store.people import PEOPLE, Person
from bot.wording import listed, say


def enrol(care: Care, entries: list[Entry]) -> tuple[int, int]:
    """Gives how many were added and how many were known. Let `BadRoster` roll the transaction back."""
    named = [
        id
        for e in entries
        for id in (e.fields["id"], *e.fields.get("cares_for", ()), *e.fields.get("informs", ()))
    ]
    before = people.with_ids(care.db, list(dict.fromkeys(named)))
    listed_now = _merged(care, entries, before)
    everyone = before | listed_now
    _refuse(list(_faults(entries, everyone)))
    people.save(care.db, listed_now.values())
    _tie(care, entries)
    rows = {entry.fields["id"]: entry.row for entry in entries}
    _refuse([*_doubles(care, rows), *_uncared_for(care, rows)])
    old = {id: before[id] for id in listed_now if id in before}
    moved = [p for p in listed_now.values() if p.id not in old or p.line != old[p.id].line]
    asked.move(care.db, ((person.line, person.id, care.now) for person in moved if person.id in old))
    WELCOME.set_many(care, ((person.id, care.now - 1) for person in moved))
    changed = (p for p in listed_now.values() if p.id not in old or _schedule(p) != _schedule(old[p.id]))
    prompts.schedule(care, changed)
    return len(listed_now) - len(old), len(old)


def _schedule(person: Person) -> object:
    return person.plans, person.times, person.timezone


def _refuse(faults: list[str]) -> None:
    if faults:
        raise BadRoster(faults)


def _merged(care: Care, entries: list[Entry], before: dict[str, Person]) -> dict[str, Person]:
    """Those listed take the places that they had between them, in the roster's order, and then new ones."""
    ids = [entry.fields["id"] for entry in entries]
    last = people.last_position(care.db)
    places = sorted(before[id].position if id in before else last + i for i, id in enumerate(ids, 1))
    merged = {}
    for entry, position in zip(entries, places, strict=True):
        fields = {name: value for name, value in entry.fields.items() if name not in ("cares_for", "informs")}
        known = before.get(fields["id"]) or Person("", "", "", covers_all=True, enrolled_at=care.now)
        covers = not entry.fields["cares_for"] if "cares_for" in entry.fields else known.covers_all
        is_clinic = fields.get("role", known.role) == "clinic"
        merged[fields["id"]] = replace(known, **fields, position=position, covers_all=covers and is_clinic)
    everyone = before | merged
    zones = [p.timezone for p in merged.values() if p.timezone]
    for entry in entries:
        person = merged[entry.fields["id"]]
        if not person.timezone and person.role != "patient":
            theirs = [everyone[id].timezone for id in entry.fields.get("cares_for", ()) if id in everyone]
            merged[person.id] = replace(person, timezone=next(filter(None, theirs + zones[:1]), ""))
    return merged


def _faults(entries: list[Entry], everyone: dict[str, Person]) -> Iterator[str]:
    rows: dict[str, int] = {}
    for entry in entries:
        person = everyone[entry.fields["id"]]
        if rows.setdefault(person.id, entry.row) != entry.row:
            yield f'row {entry.row}: the id "{person.id}" is also in row {rows[person.id]}'
        yield from (f"row {entry.row}: {fault}" for fault in _own_faults(person))
        for id in entry.fields.get("cares_for", ()):
            if id not in everyone or everyone[id].role != "patient" or id == person.id:
                yield f'row {entry.row}: cares_for names "{id}", who is not another patient'
        if person.role == "family" and entry.fields.get("cares_for") == []:
            yield f"row {entry.row}: cares_for must name the patient whose family this is"


def _own_faults(person: Person) -> Iterator[str]:
    if not person.name or not person.role:
        yield "no name or no role"
    if not person.line:
        yield "no phone and no email"
    elif person.channel and not (person.email if person.channel == "email" else person.phone):
        yield f"the channel is {person.channel}, but there is no address for it"
    if not person.timezone:
        yield "no timezone; give one such as Europe/London"
    if person.plans and person.role != "patient":
        yield "only a patient has plans; someone who is a contact too is a patient with cares_for"


def _tie(care: Care, entries: list[Entry]) -> None:
    for entry in entries:
        if "cares_for" in entry.fields:
            people.set_cared_for(care.db, entry.fields["id"], entry.fields["cares_for"])
    faults = []
    for entry in entries:
        if "informs" in entry.fields:
            strangers = people.set_informed(care.db, entry.fields["id"], entry.fields["informs"])
            faults += [f'row {entry.row}: informs names "{id}", who is not her contact' for id in strangers]
    _refuse(faults)


def _doubles(care: Care, rows: dict[str, int]) -> Iterator[str]:
    for first, second in people.doubles(care.db, list(rows)):
        id, other = (second, first) if second in rows else (first, second)
        yield f'row {rows[id]}: "{id}" has the name, role and address of "{other}"; one person has one id'


def _uncared_for(care: Care, rows: dict[str, int]) -> Iterator[str]:
    for id in people.uncared_for(care.db):
        where = f"row {rows[id]}: " if id in rows else ""
        yield f'{where}"{id}" would have nobody to alert; list family or a clinic with another phone'


def set_status(care: Care, person: Person, status: str, until: float | None = None) -> None:
    """A paused patient is asked nothing, though her call for help counts. A paused contact is skipped."""
    PEOPLE.change(care.db, person.id, status=status, paused_until=until)
    _refuse(list(_uncared_for(care, {})))
    RESUME.cancel(care, person.id)
    if until:
        RESUME.set(care, person.id, until)
    if status == "active":
        prompts.schedule(care, [replace(person, status=status)] if person.status == "discharged" else [])
        return
    questions.drop_prompts(care, person)


@deadline("resume")
def RESUME(care: Care, due: Due) -> None:
    person = PEOPLE.find(care.db, due.subject)
    if person and person.status == "paused":
        PEOPLE.change(care.db, person.id, status="active", paused_until=None)


@deadline("welcome")
def WELCOME(care: Care, due: Due) -> None:
    person = PEOPLE.find(care.db, due.subject)
    if person is None or person.status == "discharged":
        return
    if person.role == "patient":
        words = say("opting.welcome-patient", name=person.name, number=ambulance(care, person))
    elif person.role == "family":
        names = listed([patient.name for patient in people.cared_for_by(care.db, person.id)[:5]])
        words = say("opting.welcome-family", name=person.name, patients=names)
    else:
        words = say("opting.welcome-clinic", name=person.name)
    outbox.send(care, person, words, outbox.PROMPT)
