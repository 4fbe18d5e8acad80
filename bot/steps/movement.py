"""Analysed minutes are stored, and their falls followed up, alike from a sensor and from a file."""

from dataclasses import asdict

from analysis.motion.minutes import Minute
from analysis.motion.summary import falls_in
from bot.care import Care
from bot.devices.fallback import or_else
from bot.steps import days, falls
from bot.store import motion as store
from bot.store.people import Person


def note_movement(care: Care, patient: Person, source: str, minutes: list[Minute]) -> None:
    if found := falls_in(minutes):
        with or_else(care, lambda: falls.report_unasked(care, patient, source, found[-1])):
            _note(care, patient, source, minutes)
    elif minutes:
        _note(care, patient, source, minutes)


def _note(care: Care, patient: Person, source: str, minutes: list[Minute]) -> None:
    store.save_minutes(care.db, patient.id, source, map(asdict, minutes), care.now)
    days.mark_stale(care, patient, minutes)
    falls.follow_up(care, patient, source, minutes)
