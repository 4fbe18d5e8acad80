"""What an ECG's findings lead to. The patient hears a rate or a question, and never the name of a rhythm."""

from analysis.ecg.findings import Findings, Spell
from bot import readings, rules, safety
from bot.alerts import raising
from bot.alerts.telling import tell_clinic
from bot.care import Care
from bot.store import incidents
from bot.store.ecg import Ecg
from bot.store.incidents import INCIDENTS
from bot.store.people import Person
from bot.store.readings import between
from bot.times import DAY, MINUTE
from bot.wording import Words, moment, say

SOURCE = "ecg"
PAUSE, PAUSE_PROBLEM = "pause", "heart-pause"
SAME_PAUSE = 2
ASK_AGAIN_AFTER = 30 * MINUTE
SECOND_READING_AFTER = 5 * MINUTE
"""A rate that is still as far out this much later is measured twice, which the rules take as confirmed."""
ENOUGH_FOR_A_PULSE = 10
"""Seconds that could be read."""
USUAL_PULSE = 75


def dangers(care: Care, patient: Person, source: str, start: float, found: Findings) -> None:
    """Spells and pauses of a signal that starts at `start`. Seeing the same ones again does no harm."""
    spells = {spell.kind: spell for spell in found.spells}
    for spell in sorted(spells.values(), key=lambda spell: spell.start):
        _spell(care, patient, start, spell)
    new = [pause for pause in found.pauses[-100:] if not _is_known(care, patient, start + pause.start)]
    if new:
        longest = max(new, key=lambda pause: (start + pause.start >= care.now - rules.FRESH, pause.seconds))
        for pause in new:
            row = {"patient": patient.id, "kind": PAUSE, "at": start + pause.start, "source": source}
            id = INCIDENTS.add(care.db, **row)
            if pause is longest:
                _pause(care, patient, id, start + pause.start, pause.seconds)


def whole_recording(care: Care, patient: Person, ecg: Ecg, found: Findings) -> None:
    """Rhythm is judged once, on all of it, since judging every second would multiply the false alarms."""
    at = moment(ecg.at, "dated-moment")
    if found.rhythm == "irregular":
        reason = say("heart.irregular", at=at, rate=found.heart_rate or 0)
        raising.notice(care, patient, "irregular-rhythm", reason, again_after=7 * DAY)
    elif found.rhythm == "unreadable" and ecg.seconds >= ENOUGH_FOR_A_PULSE:
        raising.notice(care, patient, "unreadable-ecg", say("heart.unread", at=at), again_after=DAY)
    # A mean that hides a spell must not call off the question that the spell asked.
    if found.heart_rate and not found.spells and found.readable_seconds >= ENOUGH_FOR_A_PULSE:
        _pulse(care, patient, found.heart_rate, ecg.at + ecg.seconds)


def _spell(care: Care, patient: Person, start: float, spell: Spell) -> None:
    at = start + spell.start + spell.seconds
    if _pulse(care, patient, spell.heart_rate, at) and at < care.now - rules.FRESH:
        reason = say(
            "heart.spell", rate=spell.heart_rate, seconds=round(spell.seconds), at=moment(at, "dated-moment")
        )
        _tell_clinic(care, patient, reason)


def _pulse(care: Care, patient: Person, rate: int, at: float) -> bool:
    """A sensor measures all the time, so an episode is two readings at most. True if this one is severe."""
    at, values = min(at, care.now), {"pulse": rate}
    severity = readings.severity_of(care, patient, "pulse", values)
    # A backlog is analysed newest first, so the episode may be known already from later signal.
    until = at + (rules.ONE_EPISODE if severity == "severe" else SECOND_READING_AFTER)
    alike = [
        other
        for other in between(care.db, patient.id, "pulse", at - rules.ONE_EPISODE, until)
        if (other.source, other.severity) == (SOURCE, severity)
        and (not severity or (other.values["pulse"] > USUAL_PULSE) == (rate > USUAL_PULSE))
    ]
    if alike and (alike[-1].at > at - SECOND_READING_AFTER or (severity == "severe" and len(alike) > 1)):
        return False
    rules.judge(care, patient, readings.store(care, patient, "pulse", values, SOURCE, at))
    return severity == "severe"


def _is_known(care: Care, patient: Person, at: float) -> bool:
    return bool(incidents.between(care.db, patient.id, PAUSE, at - SAME_PAUSE, at + SAME_PAUSE))


def _pause(care: Care, patient: Person, id: int, at: float, seconds: float) -> None:
    """It can be a loose lead, so she is asked before anyone is woken."""
    reason = say("heart.pause", seconds=round(seconds, 1), at=moment(at, "dated-moment"))
    if at < care.now - rules.FRESH:
        raising.notice(care, patient, "earlier-heart-pause", reason)
        _tell_clinic(care, patient, reason)
        return
    raising.notice(care, patient, PAUSE_PROBLEM, reason)
    last = incidents.last_asked_about(care.db, patient.id, PAUSE, care.now - DAY)
    if last is None or (last.asked_at or 0) <= care.now - ASK_AGAIN_AFTER:
        INCIDENTS.change(care.db, id, asked_at=care.now)
        safety.ask_safety(care, patient, PAUSE_PROBLEM, say("heart.why"), reason, if_silent="urgent")
        _tell_clinic(care, patient, reason)


def _tell_clinic(care: Care, patient: Person, reason: Words) -> None:
    tell_clinic(care, patient, say("heart.about", name=patient.name, reason=reason))
