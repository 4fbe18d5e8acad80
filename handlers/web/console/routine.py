"""Her routine and her nights, on the patient's page."""

from dataclasses import replace
from datetime import time

from flask import render_template

from analysis.routine.now import judge
from analysis.routine.signs import DAY_STARTS
from bot.care import Care
from bot.devices.watching import is_cut_off
from bot.routine import days
from bot.store import routine
from bot.store.people import Person
from handlers.web.console.frame import section

TONES = {"fine": "good", "still": "urgent", "late-up": "urgent", "sensors-silent": "notice"}


def _wall(minutes: int) -> str:
    hours, minute = divmod(minutes, 60)
    return time((DAY_STARTS.hour + hours) % 24, minute).isoformat("minutes")


@section(order=46)
def routine_card(care: Care, patient: Person) -> str | None:
    if routine.of(care.db, patient.id) is None:
        return None
    usual, signs = days.usual_of(care, patient), days.recent_signs(care, patient)
    verdict, nights = judge(usual, signs, days.as_time(care.now), patient.zone), days.nights_of(care, patient)
    if usual and is_cut_off(care, patient, usual.sensors):
        verdict = replace(verdict, state="sensors-silent")
    return render_template(
        "console/routine.html",
        patient=patient,
        usual=usual,
        wall=_wall,
        verdict=verdict,
        tone=TONES.get(verdict.state, ""),
        rooms={sign.sensor: sign for sign in signs if sign.role == "room-temperature"}.values(),
        nights=nights[:-8:-1],
        summary=days.nights_in_words(care, patient, nights),
    )
