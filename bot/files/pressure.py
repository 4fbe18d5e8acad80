"""A blood-pressure monitor's file: which rows are hers and new, and what follows from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import cache
from operator import attrgetter
from typing import Any

from bot import readings, rules
from bot.alerts import raising
from bot.care import Care
from bot.files.file import File, Keep, MustAsk
from bot.files.overlap import KIND, Gain, Row, sifted
from bot.measures import Values
from bot.places import country_of_phone, country_of_zone
from bot.store import alerts, files
from bot.store.files import FILES
from bot.store.people import Person
from bot.store.readings import READINGS
from bot.times import instant, local, start_of_day
from bot.wording import Words, listed, moment, say
from devices.pressure import DateOrderOpen, LeftOut, MonitorFile, Reading, read_monitor_file
from devices.refusal import Refused

MOST_USERS = 5
"""Key 6 calls for help."""
MOST_JUDGED = 50


def region_of(care: Care, patient: Person) -> str:
    return country_of_zone(patient.timezone) or country_of_phone(patient.phone) or care.site.region


def read(care: Care, file: File) -> Keep:
    try:
        found = _parsed(care, file, file.answers.get("day_first"))
    except DateOrderOpen as open:
        days = (True, open.if_day_first), (False, open.if_month_first)
        choices = [(order, _day(day, file.patient)) for order, day in days]
        raise MustAsk("day_first", say("files.which-date", written=open.written), choices) from None
    if len(found.users) > MOST_USERS:
        raise Refused("ambiguous", f"it holds the readings of over {MOST_USERS} people")
    if len(found.users) > 1 and "user" not in file.answers:
        choices_of_user = [(user, _user(file.patient, found, user)) for user in found.users]
        raise MustAsk("user", say("files.which-user", name=file.patient.name), choices_of_user)
    hers = found.readings_of(file.answers["user"]) if len(found.users) > 1 else found.readings
    rows, seen = _rows(care, file, hers), files.last_reading_id(care.db)
    new, gains = sifted(care, file.patient, rows)
    return Sifted(file, rows, found.left_out, seen, new, files.encoded(new), gains).keep


def _parsed(care: Care, file: File, day_first: bool | None) -> MonitorFile:
    zone, region = file.patient.zone, region_of(care, file.patient) or None
    today = local(file.sent_at, zone).date()
    return read_monitor_file(file.data, file.name, today=today, zone=zone, region=region, day_first=day_first)


def _day(day: date, patient: Person) -> Words:
    return moment(instant(day, time(12), patient.zone), "long-date")


def _user(patient: Person, found: MonitorFile, user: str) -> Words:
    """She may not know which user she is on the monitor, but she knows her last reading."""
    last = found.readings_of(user)[-1]
    figures = say(f"values.{KIND}", systolic=last.systolic, diastolic=last.diastolic)
    at = moment(last.time.replace(tzinfo=patient.zone).timestamp(), "date")
    return say("files.user", user=" ".join(user.split())[:30], reading=figures, at=at)


def _rows(care: Care, file: File, found: Sequence[Reading]) -> list[Row]:
    """Rows that are alike share their values and their details, which makes a long file quick."""
    patient, zone = file.patient, file.patient.zone

    @cache
    def severity(part: str, value: int | None) -> str:
        return readings.severity_of(care, patient, KIND, {part: value})

    @cache
    def judged(systolic: int, diastolic: int, pulse: int | None) -> tuple[Values, str]:
        values: Values = {"systolic": systolic, "diastolic": diastolic, "pulse": pulse}
        return values, max(map(severity, values, values.values()))

    @cache
    def details(flags: frozenset[str], room_celsius: float | None, time_known: bool) -> dict[str, Any]:
        given = {
            "flags": sorted(flags) or None,
            "room_celsius": room_celsius,
            "date_only": not time_known or None,
        }
        return {"file": file.id} | {key: value for key, value in given.items() if value is not None}

    rows = (
        Row(
            datetime.combine(one.time, one.time.time(), zone).timestamp(),
            *judged(one.systolic, one.diastolic, one.pulse),
            details(one.flags, one.room_celsius, one.time_known),
        )
        for one in found
    )
    return sorted(rows, key=attrgetter("at"))


def fresh_severe(care: Care, file: File) -> Words:
    """A reading that would start an alarm on some answer to our questions. Empty if there is none."""
    for day_first in [file.answers["day_first"]] if "day_first" in file.answers else [True, False]:
        try:
            rows = _rows(care, file, _parsed(care, file, day_first).readings[-500:])
        except Refused:
            continue
        for row in reversed(rows):
            if row.severity == "severe" and _is_fresh(care, file.patient, row.at, row.details):
                return readings.describe_values(care, file.patient, KIND, row.values)
    return ""


def _is_fresh(care: Care, patient: Person, at: float, details: Mapping[str, Any]) -> bool:
    """One dated today with no time may have been taken a moment ago."""
    return at >= care.now - rules.FRESH or (
        "date_only" in details and at >= start_of_day(care.now, patient.zone)
    )


@dataclass(frozen=True)
class Sifted:
    """Against the readings up to the id `seen`. Only later ones are left for the transaction."""

    file: File
    rows: list[Row]
    left_out: Mapping[LeftOut, int]
    seen: int
    new: list[Row]
    encoded: list[tuple[float, str, str, str]]
    gains: list[Gain]

    def keep(self, care: Care) -> Words:
        patient, after = self.file.patient, files.last_reading_id(care.db)
        new, gains = sifted(care, patient, self.new, self.seen)
        for id, details in self.gains + gains:
            READINGS.change(care.db, id, details=details)
        encoded = self.encoded if len(new) == len(self.new) else files.encoded(new)
        files.add_readings(care.db, patient.id, KIND, care.now, encoded)
        to = files.last_reading_id(care.db)
        added = {"after": after, "to": to, "count": len(new), "last": self.rows[-1].at}
        FILES.change(care.db, self.file.id, added=added)
        _tell_of_older(care, self.file, new)
        # Once all the files of the message are stored, since a rule looks at the readings around.
        care.afterwards(_judge, patient.id, after, to)
        return [_counts(len(new), len(self.rows) - len(new)), left_out_in_words(self.left_out)]


def _counts(new: int, known: int) -> Words:
    if not new:
        return say("files.nothing-new", count=known)
    saved = say("files.saved-one" if new == 1 else "files.saved", count=new)
    return [saved, say("files.known", count=known) if known else ""]


def left_out_in_words(left_out: Mapping[LeftOut, int]) -> Words:
    """Averages and repeats were never readings, so their going is no news."""
    causes = [
        say(f"files.rows.{cause}", count=count)
        for cause, count in left_out.items()
        if cause not in ("summary", "repeated")
    ]
    return say("files.left-out", rows=listed(causes, "comma")) if causes else ""


def _tell_of_older(care: Care, file: File, new: list[Row]) -> None:
    patient = file.patient
    older = [r for r in new if r.severity == "severe" and not _is_fresh(care, patient, r.at, r.details)]
    if older:
        last = readings.describe_values(care, patient, KIND, older[-1].values)
        at = moment(older[-1].at, "dated-moment")
        reason = say("files.older-severe", count=len(older), reading=last, at=at)
        raising.notice(care, patient, f"file:{file.id}", reason)


def _judge(care: Care, id: str, after: int, to: int) -> None:
    patient = care.person(id)
    since = min(care.now - rules.FRESH, start_of_day(care.now, patient.zone))
    fresh = [
        r for r in files.added_since(care.db, after, to, since) if _is_fresh(care, patient, r.at, r.details)
    ]
    severe = [reading for reading in fresh if reading.severity == "severe"]
    has_spoken = False
    judged = {reading.id for reading in fresh[-MOST_JUDGED:] + severe[-MOST_JUDGED:]}
    for one in (reading for reading in fresh if reading.id in judged):
        readings.note_answer(care, patient, replace(one, at=min(one.at, care.now)))
        if not (has_spoken and one.severity == "severe" and _is_alerted(care, patient)):
            has_spoken |= rules.judge(care, patient, replace(one, at=max(one.at, care.now - rules.FRESH)))


def _is_alerted(care: Care, patient: Person) -> bool:
    alert = alerts.last_for(care.db, patient.id, f"severe:{KIND}")
    return bool(alert and alert.state != "closed" and alert.level != "notice")
