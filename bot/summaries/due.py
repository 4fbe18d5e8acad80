"""A summary or a digest falls due only once there is something to put in it."""

from datetime import time

from bot.care import Care
from bot.deadlines import Deadline
from bot.store import people
from bot.store.people import Person
from bot.times import local, next_time

WEEK = Deadline("week-summary", pressing=False)
DIGEST = Deadline("digest", pressing=False)
WEEK_AT, DIGEST_AT = time(17), time(8, 30)


def summary_is_due(care: Care, patient: Person) -> None:
    """Her week starts on the weekday of her enrolment, so a clinic's summaries do not all go at once."""
    if WEEK.due_at(care, patient.id) is None:
        last = (local(patient.enrolled_at, patient.zone).weekday() - 1) % 7
        WEEK.set(
            care, patient.id, next_time(care.now, [WEEK_AT], patient.zone, lambda d: d.weekday() == last)
        )


def digest_is_due(care: Care, patient: Person | None) -> None:
    contacts = people.contacts_of(care.db, patient.id) if patient else people.clinics_for_all(care.db)
    for clinic in contacts:
        if clinic.role == "clinic" and DIGEST.due_at(care, clinic.id) is None:
            DIGEST.set(care, clinic.id, next_time(care.now, [DIGEST_AT], clinic.zone))
