"""What follows when a message has gone, or has not."""

from typing import Any

from bot import outages, outbox, questions
from bot.alerts import raising
from bot.care import Care
from bot.channels import LANDLINE, OPTED_OUT, UNHEARD
from bot.deadlines import deadline
from bot.opting_out import opt_out
from bot.outbox import PROMPT, URGENT, Route
from bot.questions import KINDS
from bot.store import outbox as store
from bot.store import people
from bot.store.deadlines import Due
from bot.store.outbox import OUTBOX, Message
from bot.store.people import PEOPLE
from bot.store.questions import QUESTIONS
from bot.times import DAY, MINUTE, is_quiet, when_awake
from bot.wording import say

TRIES_BEFORE_ANOTHER_CHANNEL = 3
ALERT_CANNOT_WAIT = MINUTE
OTHERS_CANNOT_WAIT = 10 * MINUTE
"""When a provider's list has been out of reach this long, the message is taken to be past settling."""
MOST_REPEATS = 4
"""Of a message that may have gone each time, unless it is an alert."""
CALL_CAN_WAIT = 10 * MINUTE
"""How long a provider must be down before an ordinary text becomes a call."""
CALLS_WITH_A_MESSAGE = 3
BETWEEN_CALLS = 30 * MINUTE


def sent(care: Care, message: Message, provider_id: str) -> None:
    OUTBOX.change(care.db, message.id, state="sent", provider_id=provider_id, error="")
    outages.note_sent(care, message.channel)
    if question := message.question and QUESTIONS.find(care.db, message.question):
        questions.start_timers(care, question)
    if early := store.take_early_report(care.db, provider_id):
        report(care, provider_id, *early)


def report(care: Care, provider_id: str, state: str, cause: str = "") -> None:
    """A provider's word that a message was `delivered` or has `failed`. It may come late, or twice."""
    message = store.with_provider_id(care.db, provider_id)
    if message is None:
        store.keep_early_report(care.db, provider_id, state, cause, care.now)
    elif message.state == "sent" and state == "delivered":
        OUTBOX.change(care.db, message.id, state="delivered")
    elif message.state == "sent":
        failed(care, message, cause)


def back_off(message: Message) -> float:
    return min(2 ** min(message.attempts, 10), 15 if message.priority <= URGENT else 5 * MINUTE)


def try_later(care: Care, message: Message, cause: str, wait: float | None = None) -> None:
    """While a provider stays down, the person's other channels take turns with it."""
    wait = back_off(message) if wait is None else wait
    OUTBOX.change(care.db, message.id, state="queued", due_at=care.now + wait, error=cause)
    # One provider may carry both texts and calls, so a call that stands in for a text gets a single try.
    stands_in = message.channel == "voice" and message.extra.get("stands_in")
    if (message.attempts % TRIES_BEFORE_ANOTHER_CHANNEL and not stands_in) or cause == "too many requests":
        return
    can_wait = message.priority > URGENT and care.now - message.queued_at < CALL_CAN_WAIT
    if route := _another_route(care, message, by_call=not can_wait):
        person = care.person(message.person)
        extra = message.extra | {"stands_in": route != outbox.routes(care, person)[0]}
        outbox.reroute(care, message, route, extra=extra)
    elif message.priority <= URGENT:
        _tell_alert(care, message)


def unknown(care: Care, message: Message, cause: str) -> None:
    """A provider that was slow to answer may still be at work on it, and is given time to list it."""
    took = care.now - (message.sent_at or care.now)
    wait = back_off(message) + min(took, 10) * (1 if message.priority <= URGENT else 3)
    OUTBOX.change(care.db, message.id, due_at=care.now + wait, error=cause)


def unsettled(care: Care, message: Message) -> None:
    """The provider's list cannot be had just now."""
    waited = care.now - (message.sent_at or 0)
    left = (ALERT_CANNOT_WAIT if message.priority <= URGENT else OTHERS_CANNOT_WAIT) - waited
    if left <= 0:
        cannot_settle(care, message)
    else:
        OUTBOX.change(care.db, message.id, due_at=care.now + min(max(waited / 4, 2), left))


def cannot_settle(care: Care, message: Message) -> None:
    """Better an alert or an answer twice than never, and better no prompt than two."""
    doubts = [*message.extra.get("may_have_gone", [])[:MOST_REPEATS], message.sent_at]
    if message.priority == PROMPT or (message.priority > URGENT and len(doubts) > MOST_REPEATS):
        dropped(care, message, "may have gone")
    else:
        OUTBOX.change(care.db, message.id, extra=message.extra | {"may_have_gone": doubts})
        try_later(care, message, message.error or "interrupted", wait=0)


def failed(care: Care, message: Message, cause: str) -> None:
    """For good, on this channel. It goes by another where there is one."""
    OUTBOX.change(care.db, message.id, state="failed", error=cause)
    if cause == OPTED_OUT:
        opt_out(care, message.address)
    elif cause == LANDLINE:
        people.bar(care.db, message.address, LANDLINE, care.now)
    _tell_alert(care, message)
    route = _another_route(care, message) if cause != OPTED_OUT or message.priority <= URGENT else None
    if route:
        extra = message.extra | {"refused": [*message.extra.get("refused", []), message.channel]}
        _copy(care, message, route, extra | ({"unheard": 1} if cause in UNHEARD else {}), care.now)
    elif cause in UNHEARD or message.extra.get("unheard"):
        _ring_later(care, message)
    elif not message.extra.get("as_well"):
        _give_up(care, message, cause)


def _copy(care: Care, message: Message, route: Route, extra: dict[str, Any], due_at: float) -> None:
    kept = {name: getattr(message, name) for name in ("person", "about", "priority", "question", "stale_at")}
    times = {"queued_at": care.now, "due_at": due_at}
    text = outbox.text_for(care, message, route)
    OUTBOX.add(care.db, **kept, **route._asdict(), **times, text=text, extra=extra, state="queued")


def _ring_later(care: Care, message: Message) -> None:
    """Being out is not being unreachable. A question has timers of its own, and urgent news is soon old."""
    person, calls = PEOPLE.find(care.db, message.person), message.extra.get("unheard", 0) + 1
    if person and not message.question and message.priority > URGENT and calls < CALLS_WITH_A_MESSAGE:
        due_at = when_awake(care.now + BETWEEN_CALLS, person.zone)
        _copy(care, message, Route("voice", person.phone), message.extra | {"unheard": calls}, due_at)


def dropped(care: Care, message: Message, cause: str) -> None:
    OUTBOX.change(care.db, message.id, state="dropped", error=cause)
    question = QUESTIONS.find(care.db, message.question) if message.question else None
    if question and not question.alert and not question.timed and not message.extra.get("as_well"):
        # Nobody is blamed for not answering what we may never have asked.
        QUESTIONS.change(care.db, question.id, sent_at=None)
        KINDS[question.kind].undelivered(care, QUESTIONS.get(care.db, question.id))


def _another_route(care: Care, message: Message, by_call: bool = True) -> Route | None:
    person = PEOPLE.find(care.db, message.person)
    if person is None or message.extra.get("as_well"):
        return None
    barred = {message.channel, *message.extra.get("refused", [])}
    is_ringing = message.question and any(
        m.extra.get("as_well") for m in store.asking(care.db, message.question)
    )
    if is_ringing or not by_call or (message.priority > URGENT and is_quiet(care.now, person.zone)):
        barred.add("voice")
    routes = outbox.routes(care, person)
    after = next((i for i, route in enumerate(routes) if route.channel == message.channel), 0)
    return next((route for route in routes[after:] + routes[:after] if route.channel not in barred), None)


def _tell_alert(care: Care, message: Message) -> None:
    """The chain moves on at once. A call that could not even be placed says nothing about its text."""
    question = QUESTIONS.find(care.db, message.question) if message.question else None
    unplaced_call = message.extra.get("as_well") and message.provider_id is None
    if question and question.kind == "alert" and not unplaced_call:
        KINDS[question.kind].undelivered(care, question)


def _give_up(care: Care, message: Message, cause: str) -> None:
    if question := message.question and QUESTIONS.find(care.db, message.question):
        KINDS[question.kind].undelivered(care, question)
    person = PEOPLE.find(care.db, message.person)
    is_rung_instead = cause == LANDLINE and "voice" in care.site.channels and message.priority <= URGENT
    if person and not people.opted_out(care.db, person.line) and not is_rung_instead:
        patient = people.patient_of(care.db, person)
        reason = say("rules.unreachable", name=person.name, address=message.address, cause=cause)
        raising.notice(care, patient, f"unreachable:{person.id}", reason, again_after=DAY)


@deadline(outbox.UNSENDABLE.kind, pressing=True)
def _unsendable(care: Care, due: Due) -> None:
    if message := OUTBOX.find(care.db, int(due.subject)):
        _give_up(care, message, message.error)
