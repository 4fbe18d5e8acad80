"""A possible fall asks the safety question, once, and says when it happened."""

from analysis.motion.minutes import Minute
from analysis.motion.summary import Fall, falls_in, with_next_walks
from bot import safety
from bot.alerts import raising
from bot.alerts.telling import tell_alerted, tell_someone
from bot.care import Care
from bot.rules import FRESH
from bot.steps.minutes import UNDATED, timeline_of, timelines
from bot.store import alerts, incidents
from bot.store.incidents import INCIDENTS, Incident
from bot.store.people import Person
from bot.times import DAY, MINUTE, NEVER, local
from bot.wording import Words, moment, say

PROBLEM = "fall"
SAME_FALL = 15
LONG_LIE = 3 * DAY
"""An older fall than FRESH is still asked about for this long, if there has been no sign of her since."""


def follow_up(care: Care, patient: Person, source: str, minutes: list[Minute]) -> None:
    """The latest fall comes first. It is the one that she may be lying from."""
    _note_walks(care, patient, source, minutes)
    new = [fall.at for fall in falls_in(minutes) if not _is_known(care, patient, source, fall.at)]
    if not new:
        return
    # What came after a fall may have been uploaded, and analysed, before it.
    later = timelines(care.db, patient.id, new[0] - MINUTE, new[-1] + LONG_LIE)[timeline_of(source)]
    for fall in reversed(with_next_walks(new, later)):
        row = {"patient": patient.id, "kind": PROBLEM, "at": fall.at, "source": source}
        id = INCIDENTS.add(care.db, **row, walked_at=fall.walked_again)
        _respond(care, patient, INCIDENTS.get(care.db, id))


def report_unasked(care: Care, patient: Person, source: str, fall: Fall) -> None:
    """A bug has kept her from being asked, and must not bury the fall."""
    unstored = Incident(0, patient.id, PROBLEM, fall.at, source, None, fall.walked_again)
    raising.raise_alert(care, patient, "urgent", PROBLEM, _reason(care, patient, unstored))


def _is_known(care: Care, patient: Person, source: str, at: float) -> bool:
    near = incidents.between(care.db, patient.id, PROBLEM, at - SAME_FALL, at + SAME_FALL)
    return any(timeline_of(known.source) == timeline_of(source) for known in near)


def _respond(care: Care, patient: Person, fall: Incident) -> None:
    if level := _if_silent(care, patient, fall):
        INCIDENTS.change(care.db, fall.id, asked_at=care.now)
        reason, why = _reason(care, patient, fall), say("steps.fall.why", when=_when(care, patient, fall))
        data = {"notice": say("steps.fall.said-ok", reason=reason)}
        safety.ask_safety(care, patient, PROBLEM, why, reason, if_silent=level, data=data)
        return
    reason = _reason(care, patient, fall)
    if raising.notice(care, patient, "earlier-fall", reason).times == 1:
        tell_someone(care, patient, say("steps.about", name=patient.name, reason=reason))


def _if_silent(care: Care, patient: Person, fall: Incident) -> str | None:
    """What her silence would mean, or None if there is nothing to ask her."""
    asked = incidents.last_asked_about(care.db, patient.id, PROBLEM, care.now - LONG_LIE)
    if asked and asked.at > fall.at and timeline_of(asked.source) == timeline_of(fall.source):
        return None
    if fall.at < care.now - FRESH:
        seen = fall.walked_at or (patient.heard_at or 0) > fall.at
        level = None if seen or fall.at < care.now - LONG_LIE else "urgent"
    else:
        level = "notice" if fall.walked_at else "emergency"
    # A lesser worry must not take the place of a graver one that is waiting for its answer.
    worry = safety.open_worry(care, patient, PROBLEM)
    return None if worry and worry.data["level"] != "notice" and level != "emergency" else level


def _note_walks(care: Care, patient: Person, source: str, minutes: list[Minute]) -> None:
    recent = incidents.between(care.db, patient.id, PROBLEM, minutes[0].start - LONG_LIE, NEVER)
    down = [fall for fall in recent if not fall.walked_at and timeline_of(fall.source) == timeline_of(source)]
    for fall, seen in zip(down, with_next_walks([fall.at for fall in down], minutes), strict=True):
        if seen.walked_again:
            INCIDENTS.change(care.db, fall.id, walked_at=seen.walked_again)
            _back_on_her_feet(care, patient, INCIDENTS.get(care.db, fall.id))


def _back_on_her_feet(care: Care, patient: Person, fall: Incident) -> None:
    """An alert that has gone out stands, since she may be hurt, but those alerted hear the news."""
    if fall != incidents.last_asked_about(care.db, patient.id, PROBLEM, fall.at):
        return
    reason = _reason(care, patient, fall)
    safety.soften(care, patient, PROBLEM, reason)
    alert = alerts.last_for(care.db, patient.id, PROBLEM)
    if alert and alert.state != "closed" and alert.level != "notice":
        tell_alerted(care, alert, say("steps.about", name=patient.name, reason=reason))


def _reason(care: Care, patient: Person, fall: Incident) -> Words:
    key = "steps.fall.walked" if fall.walked_at else "steps.fall.down"
    return say(key, when=_when(care, patient, fall))


def _when(care: Care, patient: Person, fall: Incident) -> Words:
    if fall.source.startswith(UNDATED):
        return say("steps.fall.in-file")
    at = min(fall.at, care.now)
    if local(at, patient.zone).date() == local(care.now, patient.zone).date():
        return say("steps.fall.at", time=moment(at, "time"))
    return say("steps.fall.on", date=moment(at, "date"), time=moment(at, "time"))
