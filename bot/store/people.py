"""People, who cares for whom, and the addresses that must not be texted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from operator import attrgetter
from zoneinfo import ZoneInfo

from bot.store.connection import Connection, marks
from bot.store.table import Table, to_json


@dataclass(frozen=True, slots=True)
class Person:
    id: str
    name: str
    role: str
    """patient, family or clinic"""
    phone: str = ""
    email: str = ""
    channel: str = ""
    """The channel to try first, if not the usual one."""
    language: str = "en"
    timezone: str = ""
    plans: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    times: dict[str, list[str]] = field(default_factory=dict)
    limits: dict[str, dict[str, float]] = field(default_factory=dict)
    status: str = "active"
    """active, paused or discharged"""
    paused_until: float | None = None
    covers_all: bool = False
    position: int = 0
    """Roster order, which is escalation order."""
    enrolled_at: float = 0
    heard_at: float | None = None
    """When she last answered or gave a reading."""

    @property
    def line(self) -> str:
        """What people who share a phone have in common. A line has one open question at a time."""
        return self.phone or self.email

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)


PEOPLE = Table("people", Person, as_json=("plans", "units", "times", "limits"))
_COLUMNS = [column.name for column in fields(Person)]
_values = attrgetter(*_COLUMNS)
_SAVE = (
    f"INSERT INTO people ({', '.join(_COLUMNS)}) VALUES ({marks(_COLUMNS)}) ON CONFLICT (id) DO UPDATE SET "
    + ", ".join(f"{column} = excluded.{column}" for column in _COLUMNS[1:-2])
)


def save(db: Connection, people: Iterable[Person]) -> None:
    """Adds or replaces, but for when each was enrolled and last heard."""
    rows = ([to_json(v) if isinstance(v, list | dict) else v for v in _values(p)] for p in people)
    db.run_many(_SAVE, rows)


def everyone(db: Connection) -> list[Person]:
    return PEOPLE.select(db, "ORDER BY position")


def with_ids(db: Connection, ids: Sequence[str]) -> dict[str, Person]:
    found: dict[str, Person] = {}
    for start in range(0, len(ids), 500):
        some = ids[start : start + 500]
        found |= {person.id: person for person in PEOPLE.select(db, f"WHERE id IN ({marks(some)})", *some)}
    return found


def at_address(db: Connection, address: str) -> list[Person]:
    column = "email" if "@" in address else "phone"
    found = PEOPLE.select(db, f"WHERE {column} = ?", address) if address else []
    return sorted(found, key=attrgetter("position"))


def last_position(db: Connection) -> int:
    return db.value("SELECT max(position) FROM people") or 0


def on_plan(db: Connection, plan: str) -> list[str]:
    rest = "WHERE status = 'active' AND plans LIKE ? ESCAPE '!' ORDER BY position"
    return db.column(f"SELECT id FROM people {rest}", "%" + to_json(plan).replace("_", "!_") + "%")


def on_some_plan(db: Connection) -> list[Person]:
    return PEOPLE.select(db, "WHERE status = 'active' AND plans <> '[]'")


def out_of_reach(db: Connection, by_phone: bool, by_mail: bool) -> list[str]:
    """Some of those who have no address of the kinds that can be used."""
    rest = "WHERE status = 'active' AND (? = 0 OR phone = '') AND (? = 0 OR email = '') LIMIT 100"
    return db.column(f"SELECT id FROM people {rest}", by_phone, by_mail)


def plan_lists(db: Connection) -> list[str]:
    """Each different list of plans that someone is on, as JSON."""
    return db.column("SELECT DISTINCT plans FROM people WHERE status <> 'discharged'")


def clinics_for_all(db: Connection) -> list[Person]:
    return PEOPLE.select(db, "WHERE covers_all = 1 AND status = 'active' ORDER BY position")


def contacts_of(db: Connection, patient: str) -> list[Person]:
    """In escalation order."""
    rest = "JOIN carers ON carer = id WHERE patient = ? AND status = 'active' AND covers_all = 0"
    return sorted(PEOPLE.select(db, rest, patient) + clinics_for_all(db), key=lambda person: person.position)


def informed_of(db: Connection, patient: str) -> list[Person]:
    """The contacts whom the patient has agreed to show her readings."""
    rest = "JOIN carers ON carer = id WHERE patient = ? AND informed = 1 AND status <> 'discharged'"
    return PEOPLE.select(db, rest + " ORDER BY position", patient)


def cared_for_by(db: Connection, carer: str) -> list[Person]:
    rest = "JOIN carers ON patient = id WHERE carer = ? AND status <> 'discharged' ORDER BY position"
    return PEOPLE.select(db, rest, carer)


def patient_of(db: Connection, person: Person) -> Person | None:
    """Whom a notice about this person is filed under: herself, or the first patient whom she cares for."""
    return person if person.role == "patient" else next(iter(cared_for_by(db, person.id)), None)


def set_cared_for(db: Connection, carer: str, patients: Sequence[str]) -> None:
    had = db.column("SELECT patient FROM carers WHERE carer = ?", carer)
    for patient in set(had) - set(patients):
        db.run("DELETE FROM carers WHERE patient = ? AND carer = ?", patient, carer)
    for patient in set(patients) - set(had):
        db.run("INSERT INTO carers (patient, carer) VALUES (?, ?)", patient, carer)


def set_informed(db: Connection, patient: str, carers: Sequence[str]) -> list[str]:
    """Gives those of `carers` who do not care for her."""
    db.run("UPDATE carers SET informed = 0 WHERE patient = ?", patient)
    sql = "UPDATE carers SET informed = 1 WHERE patient = ? AND carer = ?"
    return [carer for carer in carers if not db.run(sql, patient, carer)]


def doubles(db: Connection, ids: Sequence[str]) -> list[tuple[str, str]]:
    """Pairs of ids, one of them among these, that share a name, a role and an address."""
    pairs = set()
    for start in range(0, len(ids), 500):
        some = ids[start : start + 500]
        for column in ("phone", "email"):
            sql = (
                "SELECT a.id, a.position, b.id, b.position FROM people a"
                f" JOIN people b ON b.{column} = a.{column}"
                f" WHERE a.id IN ({marks(some)}) AND a.{column} <> '' AND b.id <> a.id AND b.name = a.name"
                " AND b.role = a.role AND b.status <> 'discharged' AND a.status <> 'discharged'"
            )
            pairs |= {(a, b) if first < second else (b, a) for a, first, b, second in db.all(sql, *some)}
    return sorted(pairs)


def uncared_for(db: Connection) -> list[str]:
    """Patients with no contact who is active and has another line than hers."""
    elsewhere = "c.status = 'active' AND (c.phone <> p.phone OR (c.phone = '' AND c.email <> p.email))"
    sql = (
        "SELECT id FROM people p WHERE role = 'patient' AND status <> 'discharged'"
        f" AND NOT EXISTS (SELECT 1 FROM people c WHERE c.covers_all = 1 AND {elsewhere})"
        " AND NOT EXISTS"
        f" (SELECT 1 FROM carers JOIN people c ON c.id = carer WHERE patient = p.id AND {elsewhere})"
    )
    if not (clinics := clinics_for_all(db)):
        return db.column(sql + " ORDER BY position LIMIT 100")
    return db.column(f"{sql} AND p.{'phone' if clinics[0].phone else 'email'} = ?", clinics[0].line)


def bars(db: Connection, *addresses: str) -> set[tuple[str, str]]:
    """(address, cause) for what is known against these addresses."""
    return set(db.all(f"SELECT address, cause FROM barred WHERE address IN ({marks(addresses)})", *addresses))


def opted_out(db: Connection, address: str) -> bool:
    return (address, "opted-out") in bars(db, address)


def bar(db: Connection, address: str, cause: str, now: float) -> bool:
    """False if that was known."""
    return bool(db.run("INSERT INTO barred VALUES (?, ?, ?) ON CONFLICT DO NOTHING", address, cause, now))


def unbar(db: Connection, address: str, cause: str) -> bool:
    return bool(db.run("DELETE FROM barred WHERE address = ? AND cause = ?", address, cause))
