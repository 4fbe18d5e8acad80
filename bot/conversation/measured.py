"""Readings in a message: whose they are, whether to believe them, and reading them back."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import asdict, replace

from bot import questions, readings, rules
from bot.care import Care
from bot.conversation.turn import Turn
from bot.files.overlap import already_mailed
from bot.questions import KINDS
from bot.readings import plan_for
from bot.replies import is_off_scale, read_reply
from bot.replies.reply import Asked, Found
from bot.store.people import Person
from bot.store.questions import Question
from bot.store.readings import latest
from bot.times import DAY
from bot.wording import listed, quoted, say

_ONE_NUMBER = re.compile(r"\d\d+([.,]\d+)?\.?|\d([.,]\d+)")


def place(turn: Turn, found: Sequence[Found], pending: list[Question]) -> None:
    """Stores them for the patient whom they must be from, or asks who that is."""
    turn.meaning = "reading"
    patients = _could_be_from(turn, found, pending)
    if len(patients) == 1:
        check(turn, patients[0], found, pending)
    else:
        data = {
            "patients": [p.id for p in patients],
            "found": list(map(asdict, found)),
            "at": turn.written_at,
        }
        questions.ask(turn.care, turn.person, "who", data=data)


def narrow_by_name(turn: Turn) -> None:
    """On a shared phone, "Taro 150 90" says whose it is."""
    text = turn.incoming.text
    names = {p.id: rf"(?i)(?<![a-z]){re.escape(p.name)}(さん|'s)?(?![a-z])" for p in turn.patients}
    named = [p for p in turn.patients if re.search(names[p.id], text)] if len(names) > 1 else []
    if len(named) == 1:
        rest = re.sub(names[named[0].id], " ", text)
        reply = read_reply(rest, Asked(units=tuple(named[0].units)))
        if reply.readings and reply.danger == "none" and reply.remark != "words":
            turn.people, turn.person, turn.incoming = named, named[0], replace(turn.incoming, text=rest)


def place_off_scale(turn: Turn, asking: Question | None) -> bool:
    """A sugar meter shows HI or LO past its range. False if the message does not say so."""
    measure = KINDS[asking.kind].asked(turn.care, asking).measure if asking else None
    is_asked = bool(measure and measure.kind == "glucose")
    if not is_off_scale(turn.incoming.text, is_asked):
        return False
    patient = turn.care.person(asking.person) if asking and is_asked else turn.person
    if asking and is_asked:
        questions.finish(turn.care, asking)
    turn.meaning = "reading"
    plan = plan_for(turn.care, patient, "glucose") or turn.care.site.plans["glucose"]
    rules.off_scale(turn.care, patient, plan, quoted(turn.incoming.text, 40))
    return True


def _could_be_from(turn: Turn, found: Sequence[Found], pending: list[Question]) -> list[Person]:
    patients = turn.patients
    if len(patients) == 1:
        return patients
    plans, kinds = turn.care.site.plans, {one.kind for one in found}
    asked = next((q for q in pending if questions.is_current(q) and q.plan and q.sent_at), None)
    if asked is None or kinds != {plans[str(asked.plan)].kind}:
        return patients
    rivals = [p for p in patients if p.id != asked.person and kinds & {plans[name].kind for name in p.plans}]
    # A prompt names one of them, but if the other measures this too, either may have picked up the phone.
    return patients if rivals and asked.kind == "prompt" else [p for p in patients if p.id == asked.person]


def check(
    turn: Turn, patient: Person, found: Sequence[Found], pending: list[Question], at: float | None = None
) -> None:
    """A value that is far from her last is confirmed first. Sending it twice confirms it."""
    confirming = [q.data["found"][0] for q in pending if (q.kind, q.person) == ("confirm", patient.id)]
    odd = [
        one
        for one in found
        if not (confirming and asdict(one) in confirming) and is_jump(turn.care, patient, one)
    ]
    accept(turn, patient, [one for one in found if one not in odd], at)
    for one in odd:
        _confirm(turn, patient, one, "conversation.confirm-jump")


def is_jump(care: Care, patient: Person, found: Found) -> bool:
    plan = plan_for(care, patient, found.kind)
    for part, value in found.values.items():
        if plan and value is not None and (most := plan.limits_for(part, patient.limits).get("confirm_jump")):
            last = latest(care.db, patient.id, found.kind, care.now - 90 * DAY, care.now)
            return bool(last) and round(abs(value - last[0].values[part]), 3) > most
    return False


def _confirm(turn: Turn, patient: Person, found: Found, key: str) -> None:
    plan = plan_for(turn.care, patient, found.kind)
    data = {"patients": [patient.id], "found": [asdict(found)], "at": turn.written_at, "say": key}
    readings.note_answer(turn.care, patient)
    questions.ask(turn.care, patient, "confirm", plan=plan.name if plan else None, data=data)


def accept(
    turn: Turn, patient: Person, found: Sequence[Found], at: float | None = None, judged: bool = True
) -> None:
    """Stores them, and reads them back by name."""
    care, plain = turn.care, []
    turn.person = patient
    for one in found:
        when = at or turn.written_at
        reading = already_mailed(care, patient, one.kind, one.values, when) or readings.store(
            care, patient, one.kind, one.values, turn.incoming.channel, when
        )
        turn.undo.setdefault("readings", []).append(reading.id)
        readings.note_answer(care, patient, reading)
        if not (judged and rules.judge(care, patient, reading)):
            plain.append(reading)
    if not plain:
        return
    plan = plan_for(care, patient, plain[0].kind)
    if plan and plan.asks == "safety":
        turn.say(say("safety.glad", name=patient.name))
    else:
        named = listed([readings.describe(care, patient, reading) for reading in plain], "semicolon")
        turn.say(
            say("conversation.saved" if judged else "conversation.noted", name=patient.name, reading=named)
        )


def place_bare_number(turn: Turn, pending: list[Question], asking: Question | None) -> bool:
    """A number with no label, that does not answer what is open. False if no one of her measures fits it."""
    match = _ONE_NUMBER.fullmatch(unicodedata.normalize("NFKC", turn.incoming.text).strip())
    if match is None or len(turn.patients) != 1:
        return False
    patient, plans = turn.patients[0], turn.care.site.plans
    has_decimals = bool(match[1] or match[2])
    prompted = {q.plan for q in pending if q.plan and q.sent_at}
    hers = {
        plans[n].kind: plans[n].measure
        for n in [*patient.plans, *prompted]
        if n in plans and plans[n].measure
    }
    fits = [one for measure in hers.values() for one in turn.read(Asked(measure)).readings]
    if len(fits) > 1:
        fits = [one for one in fits if one.kind in {plans[name].kind for name in prompted}]
    if len(fits) != 1 or (asking and not has_decimals):
        return False
    turn.meaning = "reading"
    if not asking and (has_decimals or len(hers) == 1):
        check(turn, patient, fits, pending)
    else:
        _confirm(turn, patient, fits[0], "conversation.confirm-kind")
    return True
