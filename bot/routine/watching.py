"""Asking her if she is all right when her day breaks with the usual, and warning of an unsafe room."""

from analysis.routine.now import JUDGE_EVERY, Verdict, judge
from analysis.routine.rooms import UnsafeRoom, unsafe_rooms
from analysis.routine.signs import Sign, moves
from analysis.routine.usual import LEARN_FROM, learn
from bot import outages, outbox, safety
from bot.alerts import raising
from bot.alerts.telling import tell_clinic
from bot.care import Care
from bot.deadlines import deadline
from bot.devices.watching import is_cut_off, while_it_lasts
from bot.readings import shown
from bot.routine import days
from bot.store import alerts, devices, people, routine
from bot.store.deadlines import Due
from bot.store.people import PEOPLE, Person
from bot.store.routine import Routine
from bot.summaries.due import summary_is_due
from bot.times import DAY, HOUR, MINUTE
from bot.wording import listed, moment, say

EVERY = JUDGE_EVERY.total_seconds()
WHILE_LEARNING = 30 * MINUTE
TIME_TO_ANSWER = 20 * MINUTE


def keep_watch(care: Care, patient: Person) -> None:
    if JUDGE.due_at(care, patient.id) is None:
        routine.begin(care.db, patient.id)
        JUDGE.set(care, patient.id, care.now + EVERY)


def wait_for_backlog(care: Care, id: str) -> None:
    """Her gateway is back, but has yet to upload what she did while it was away."""
    if (due_at := JUDGE.due_at(care, id)) is not None:
        JUDGE.set(care, id, max(due_at, care.now + MINUTE))


@deadline("routine")
def JUDGE(care: Care, due: Due) -> None:
    patient, known = PEOPLE.find(care.db, due.subject), routine.of(care.db, due.subject)
    if not patient or not known or patient.status == "discharged" or not devices.of(care.db, patient.id):
        return
    JUDGE.set(care, patient.id, care.now + WHILE_LEARNING)
    if patient.status != "active":
        return
    if care.now - known.learned_at >= DAY:
        learn_again(care, patient)
    usual, signs = days.usual_of(care, patient), days.recent_signs(care, patient)
    verdict = judge(usual, signs, days.as_time(care.now), patient.zone)
    _check_rooms(care, patient, signs)
    if usual is None:
        return
    JUDGE.set(care, patient.id, verdict.next_look(days.as_time(care.now)).timestamp())
    # After an outage of ours, what her sensors reported during it is still on its way.
    if not is_cut_off(care, patient, usual.sensors) and not outages.has_just_resumed(care):
        silent = say("routine.sensors-silent", sensors=listed(list(verdict.silent), "comma"))
        while_it_lasts(care, patient, "sensors-silent", silent if verdict.silent else "")
        if verdict.ask and _is_new(care, patient, known, verdict, signs):
            _ask(care, patient, verdict)


def learn_again(care: Care, patient: Person) -> None:
    rows = routine.doings(care.db, patient.id, care.now - LEARN_FROM.total_seconds())
    # After weeks in hospital there is too little to learn from, and her old day is the best guess.
    usual = learn(days.as_signs(rows), patient.zone) or days.usual_of(care, patient)
    routine.save_usual(care.db, patient.id, usual.to_json() if usual else "", care.now)
    if nights := days.nights_of(care, patient):
        summary_is_due(care, patient)
    if days.marked_trend(care, patient, nights):
        reason = days.nights_in_words(care, patient, nights)
        raising.notice(care, patient, "nights", reason, again_after=7 * DAY)


def _is_new(care: Care, patient: Person, known: Routine, verdict: Verdict, signs: list[Sign]) -> bool:
    if verdict.since is None or abs(verdict.since.timestamp() - known.asked_about) < 1:
        return False
    if any(alert.level == "emergency" for alert in alerts.live_for(care.db, patient.id)):
        return False
    # With no sensor on the door, someone who answers but is never seen is probably away.
    seen = [move.at.timestamp() for move in moves(sorted(signs)) if move.sensor]
    has_door = routine.has_door(care.db, patient.id, care.now - LEARN_FROM.total_seconds())
    return has_door or max(seen, default=0) > known.asked_at or care.now - known.asked_at >= DAY


def _ask(care: Care, patient: Person, verdict: Verdict) -> None:
    since = verdict.since.timestamp() if verdict.since else care.now
    routine.note_asked(care.db, patient.id, since, care.now)
    why = say(f"routine.why-{verdict.state}", name=patient.name)
    reason = say(f"routine.{verdict.state}", at=moment(since))
    safety.ask_safety(care, patient, "routine", why, reason, wait=TIME_TO_ANSWER, if_silent="urgent")


def _check_rooms(care: Care, patient: Person, signs: list[Sign]) -> None:
    rooms = unsafe_rooms(signs, days.as_time(care.now))
    seen = moves(sorted(signs)) if rooms else []
    is_out = any(sign.role == "door" for sign in signs) and (not seen or seen[-1].out)
    for room in [] if is_out else rooms[:1]:
        last = alerts.last_for(care.db, patient.id, f"room-{room.state}")
        if last is None or last.seen_at <= care.now - 12 * HOUR:
            _warn(care, patient, room)


def _warn(care: Care, patient: Person, room: UnsafeRoom) -> None:
    degrees = shown(patient, "temperature", {"celsius": room.celsius})
    since = moment(room.since.timestamp())
    reason = say(f"routine.{room.state}", sensor=room.sensor, degrees=degrees, at=since)
    raising.notice(care, patient, f"room-{room.state}", reason)
    outbox.send(
        care, patient, say(f"routine.too-{room.state}", name=patient.name, degrees=degrees), outbox.NOTICE
    )
    told = say("routine.about", name=patient.name, reason=reason)
    if family := [contact for contact in people.contacts_of(care.db, patient.id) if contact.role == "family"]:
        outbox.send(care, family[0], told, outbox.NOTICE, about=patient.id)
    else:
        tell_clinic(care, patient, told)
