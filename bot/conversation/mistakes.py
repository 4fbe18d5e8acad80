"""The key 0: "that was a mistake"."""

from bot import appointments, questions, readings
from bot.alerts.taking import close, withdraw_call
from bot.alerts.telling import name_of, tell_alerted, tell_someone
from bot.conversation.turn import Turn
from bot.files.withdrawing import mailed_since, withdraw_files
from bot.prompts import ask_plan
from bot.store import alerts, inbox
from bot.store.alerts import ALERTS, Alert
from bot.store.people import Person
from bot.store.questions import Question
from bot.store.readings import READINGS, latest
from bot.times import HOUR
from bot.wording import Words, listed, say

JUST_NOW = 2 * HOUR


def undo(turn: Turn, pending: list[Question]) -> None:
    care = turn.care
    last = inbox.last_to_undo(care.db, turn.incoming.address, care.now - JUST_NOW)
    last = mailed_since(turn, last, care.now - JUST_NOW) or last
    worry = next((q for q in reversed(pending) if q.kind == "worry" and "reading" not in q.data), None)
    measured = next((q for q in reversed(pending) if q.kind == "worry" and "reading" in q.data), None)
    if measured and all(
        measured.asked_at > at for at in (last.received_at if last else 0, worry.asked_at if worry else 0)
    ):
        # It came from a device or a file, and she was told that 0 would take it back.
        _withdraw_readings(turn, [measured.data["reading"]])
        return
    if last and not (worry and worry.asked_at > last.received_at):
        alert = ALERTS.find(care.db, last.undo.get("alert"))
        if alert and alert.state != "closed" and alert.level == "emergency":
            _withdraw_call(turn, alert)
            return
        if last.undo.get("menu") == "5" and _withdraw_request(turn):
            return
        if "appointment" in last.undo:
            appointments.take_back(turn, last.undo["appointment"])
            return
        if "files" in last.undo and withdraw_files(turn, last.undo["files"]) and "readings" not in last.undo:
            return
        if "readings" in last.undo:
            _withdraw_readings(turn, last.undo["readings"])
            return
    live = [a for p in turn.patients for a in alerts.live_for(care.db, p.id) if a.level == "emergency"]
    if worry:
        questions.finish(care, worry)
    if live and (not last or worry or "readings" not in last.undo):
        _withdraw_call(turn, live[0])
    else:
        turn.say(say("conversation.no-harm" if worry else "conversation.nothing-to-undo"))


def is_about_a_call(turn: Turn, asking: Question | None) -> bool:
    """Her call for help came after the open question, which 0 might otherwise answer."""
    last = inbox.last_to_undo(turn.care.db, turn.incoming.address, turn.care.now - JUST_NOW)
    return bool(asking and last and "alert" in last.undo and last.received_at >= asking.asked_at) and (
        turn.is_in_emergency()
    )


def _withdraw_request(turn: Turn) -> bool:
    request = alerts.last_for(turn.care.db, turn.person.id, "ring")
    if request is None or request.state == "closed":
        return False
    close(turn.care, request, turn.person.name, "withdrawn")
    tell_someone(turn.care, turn.person, say("menu.ring-withdrawn", name=turn.person.name))
    turn.say(say("conversation.no-harm"))
    return True


def _withdraw_call(turn: Turn, alert: Alert) -> None:
    care, name = turn.care, name_of(turn.care, alert)
    if turn.incoming.proven:
        withdraw_call(care, alert, turn.person.name, say("alerts.mistake", name=name))
        turn.say(say("conversation.call-withdrawn"))
        _measure_again(turn, care.person(alert.patient))
        if len(turn.patients) == 1:
            readings.note_answer(care, turn.person)
    else:
        tell_alerted(care, alert, say("alerts.may-be-mistake", name=name, word="0"))
        turn.say(say("conversation.call-stands"))


def _measure_again(turn: Turn, patient: Person, lead: Words = "") -> bool:
    """A severe reading from before the mistake still needs its second one."""
    care = turn.care
    for alert in alerts.live_for(care.db, patient.id):
        prefix, _, kind = alert.problem.partition(":")
        last = latest(care.db, patient.id, kind, care.now - JUST_NOW, care.now) if prefix == "severe" else []
        plan = readings.plan_for(care, patient, kind)
        if plan and last and last[0].severity == "severe" and alert.level == "notice":
            data = {"problem": alert.problem, "reason": alert.reason, "reading": last[0].id}
            questions.ask(care, patient, "again", plan=plan.name, data=data, lead=lead)
            return True
    return False


def _withdraw_readings(turn: Turn, ids: list[int]) -> None:
    care = turn.care
    standing = [r for id in ids if (r := READINGS.find(care.db, id)) and not r.withdrawn_at]
    if not standing:
        turn.say(say("conversation.nothing-to-undo"))
        return
    patient = care.person(standing[0].patient)
    for reading in standing:
        readings.withdraw(care, reading, patient.name)
    named = listed([readings.describe(care, patient, reading) for reading in standing], "semicolon")
    told = say("conversation.withdrawn", reading=named)
    plan = readings.plan_for(care, patient, standing[0].kind)
    if _measure_again(turn, patient, told):
        return
    if plan and plan.measure:
        questions.ask(care, patient, "measure", plan=plan.name, lead=told)
    elif plan:
        ask_plan(care, patient, plan, at_once=True, lead=told)
    else:
        turn.say(told)
