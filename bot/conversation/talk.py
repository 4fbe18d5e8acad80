"""The order in which a message is understood. A call for help comes before everything."""

from bot import outbox, questions, safety
from bot.alerts import raising
from bot.alerts.chain import ambulance
from bot.conversation import claims, measured, menu, mistakes
from bot.conversation.turn import Turn
from bot.conversation.unplaced import pass_on
from bot.opting_out import opt_in, opt_out
from bot.questions import KINDS
from bot.readings import name_of_kind
from bot.replies import keyword
from bot.replies.reply import Asked, Reply
from bot.store import alerts, people
from bot.store.people import Person
from bot.store.questions import Question
from bot.times import HOUR
from bot.wording import Words, quoted, say


def converse(turn: Turn) -> None:
    if _is_keyword(turn):
        turn.meaning = "keyword"
        return
    pending = questions.pending(turn.care, *turn.lines)
    if claims.answer_by_code(turn, pending):
        return
    asking = _last_asked(turn, pending)
    reply = claims.reply_to(turn, asking) if asking else turn.read(Asked())
    if reply.remark == "automatic" and reply.danger == "none":
        turn.meaning = "automatic"
    elif turn.patients:
        _from_patient(turn, reply, pending, asking)
    else:
        _from_contact(turn, reply, pending)


def _is_keyword(turn: Turn) -> bool:
    care, incoming = turn.care, turn.incoming
    word = None if incoming.live else keyword(incoming.text)
    if word == "stop":
        opt_out(care, incoming.address, incoming.text.strip().upper())
        return True
    # YES is an answer like any other, except from someone who had opted out.
    if word == "start" and (
        opt_in(care, incoming.address) or turn.read(Asked(topic="yes-no")).answer is None
    ):
        turn.say(say("opting.back"))
        return True
    return False


def _last_asked(turn: Turn, pending: list[Question]) -> Question | None:
    """The question that gives a bare number its meaning."""
    named = [question for question in pending if question.id == turn.incoming.question]
    own = [
        question
        for question in pending
        if not question.alert
        and question.standing == "current"
        and question.state in ("open", "missed")
        and (question.sent_at is not None or KINDS[question.kind].rank < questions.PROMPT)
    ]
    return next(reversed(named or own), None)


def _from_patient(turn: Turn, reply: Reply, pending: list[Question], asking: Question | None) -> None:
    if reply.danger == "clear":
        _call_for_help(turn, reply, pending, asking)
        return
    if reply.key == "*":
        turn.meaning = "key"
        menu.show(turn, pending)
        return
    was_worried = bool(asking and asking.kind == "worry")
    answered = claims.answer(turn, pending)
    if reply.readings and not (answered and (reply.key or turn.placed)):
        measured.place(
            turn, reply.readings, questions.pending(turn.care, *turn.lines) if answered else pending
        )
    elif not answered and reply.danger == "none":
        _not_an_answer(turn, reply, pending, asking)
        return
    if not reply.key and turn.meaning != "help":
        _whatever_else(turn, answered or reply, said_ok=bool(answered) and was_worried)


def _whatever_else(turn: Turn, reply: Reply, said_ok: bool) -> None:
    """What a message holds beside its answer or its readings."""
    if reply.danger == "doubtful" and not said_ok and not _emergency(turn):
        _ask_if_all_right(turn)
    elif (reply.remark == "words" or reply.danger == "doubtful") and not turn.passed_on:
        pass_on(turn, turn.person, turn.incoming.text, turn.id)
    elif reply.doubt and reply.doubt_kind:
        turn.say(say("conversation.not-read", what=name_of_kind(turn.care, reply.doubt_kind)))


def _emergency(turn: Turn) -> bool:
    """One that is under way, so that people are already being reached."""
    found = (alerts.emergency_of(turn.care.db, patient.id) for patient in turn.patients)
    return any(alert and alert.seen_at > turn.care.now - HOUR for alert in found)


def _call_for_help(turn: Turn, reply: Reply, pending: list[Question], asking: Question | None) -> None:
    is_safety = asking and KINDS[asking.kind].asked(turn.care, asking).topic == "safety" and not asking.alert
    text = turn.incoming.text
    words = quoted(text) if sum(map(str.isalnum, text)) > 3 else ""
    patients = sorted(
        turn.patients, key=lambda patient: not (asking and is_safety and asking.person == patient.id)
    )
    safety.call_for_help(turn, patients, asking if is_safety else None, words)
    if reply.readings and len(patients) == 1:
        measured.accept(turn, patients[0], reply.readings, judged=False)


def _ask_if_all_right(turn: Turn) -> None:
    patient, text = turn.person, turn.incoming.text
    if turn.meaning == "nothing" and turn.is_idle_loop() and safety.open_worry(turn.care, patient, "help"):
        return
    data = {
        "text": text[:1000],
        "message": turn.id,
        "also": [p.id for p in turn.patients if p.id != patient.id],
    }
    reason = say("safety.doubtful", words=quoted(text))
    safety.ask_safety(turn.care, patient, "help", say("safety.why-doubtful"), reason, data=data)


def _not_an_answer(turn: Turn, reply: Reply, pending: list[Question], asking: Question | None) -> None:
    wants_number = asking if asking and KINDS[asking.kind].asked(turn.care, asking).measure else None
    is_open = bool(asking and questions.is_current(asking))
    if reply.key == "0":
        turn.meaning = "key"
        mistakes.undo(turn, pending)
    elif reply.key in ("1", "2") and not is_open and _emergency(turn):
        # She is still answering "1 I am OK, 2 I need help", and does not want the menu.
        if reply.key == "2":
            safety.call_for_help(turn, turn.patients)
        elif not turn.is_idle_loop():
            turn.say(say("conversation.call-goes-on"))
    elif reply.key == "6" or (
        reply.key in menu.KEYS and not (asking and is_open and asking.kind != "prompt")
    ):
        turn.meaning = "key"
        menu.press(turn, str(reply.key))
    elif not measured.place_bare_number(turn, pending, wants_number if is_open else None):
        _not_understood(turn, reply, asking)


def _not_understood(turn: Turn, reply: Reply, asking: Question | None) -> None:
    care, incoming = turn.care, turn.incoming
    has_words = bool(incoming.pictures) or (reply.remark == "words" and any(map(str.isalpha, incoming.text)))
    if has_words:
        pass_on(turn, turn.person, incoming.text, turn.id, say_so=False)
    if turn.is_idle_loop():
        return
    is_open = bool(asking and questions.is_current(asking))
    polite = not reply.doubt and (reply.remark in ("courtesy", "reaction") or bool(reply.answer))
    lead: Words = "" if has_words or polite else say("conversation.not-understood")
    kind = reply.doubt_kind
    measure = KINDS[asking.kind].asked(care, asking).measure if asking else None
    if reply.doubt and kind:
        lead = say("conversation.not-read", what=name_of_kind(care, kind))
    if has_words:
        lead = [say("conversation.passed-on"), lead]
    if kind in care.site.plans and not (measure and measure.kind == kind) and len(turn.patients) == 1:
        questions.ask(care, turn.person, "measure", plan=kind, lead=lead)
    elif asking and (is_open or reply.doubt):
        questions.ask_again(care, asking, lead)
    elif has_words or not polite or incoming.live:
        turn.say([lead, "" if has_words else say("conversation.keys")])


def _from_contact(turn: Turn, reply: Reply, pending: list[Question]) -> None:
    """Family or the clinic: an answer about an alert, a call for help on her behalf, or words."""
    care, contact, text = turn.care, turn.person, turn.incoming.text
    cared_for = [patient for person in turn.people for patient in people.cared_for_by(care.db, person.id)]
    if claims.answer(turn, pending):
        if reply.danger != "none" and len(text) > 20 and contact.role != "clinic":
            turn.passed_on = True
            pass_on(turn, contact, text, turn.id, outbox.URGENT)
    elif reply.danger == "clear" and cared_for and contact.role != "clinic":
        _call_on_her_behalf(turn, contact, cared_for)
    elif reply.key == "0" and turn.count("help"):
        mistakes.undo(turn, pending)
    elif contact.role != "clinic" and (reply.remark == "words" or reply.readings or reply.danger != "none"):
        pass_on(turn, contact, text, turn.id, outbox.NOTICE if reply.danger == "none" else outbox.URGENT)
        _repeat_alerts(turn, pending)
    elif not (
        reply.remark in ("courtesy", "reaction") or _repeat_alerts(turn, pending) or turn.is_idle_loop()
    ):
        turn.say(say("conversation.contact-keys", number=ambulance(care, contact)))


def _repeat_alerts(turn: Turn, pending: list[Question]) -> bool:
    waiting = [question for question in pending if question.state == "open" and question.sent_at]
    if turn.is_idle_loop() or (turn.incoming.live and not turn.incoming.proven):
        return False
    for question in waiting[-3:]:
        questions.ask_again(turn.care, question)
    return bool(waiting)


def _call_on_her_behalf(turn: Turn, contact: Person, cared_for: list[Person]) -> None:
    care, text = turn.care, turn.incoming.text
    patients = [patient for patient in cared_for if patient.name.lower() in text.lower()] or cared_for
    reason = say("safety.contact-wrote", name=contact.name, words=quoted(text))
    data = {"also": [patient.id for patient in patients[1:]], "caller": contact.line}
    answer = turn.count("help") < 5
    alert = raising.emergency(care, patients[0], "help", reason, data, answer=answer)
    turn.meaning, turn.undo = "help", {"alert": alert.id}
    if answer:
        turn.say(
            say("alerts.patient.reaching", number=ambulance(care, patients[0])), priority=outbox.EMERGENCY
        )
