"""Queueing what we have to say. Nothing is sent from here: see `bot.delivery`."""

from typing import Any, NamedTuple

from bot.care import Care
from bot.channels import LANDLINE, OPTED_OUT
from bot.deadlines import Deadline
from bot.store import people
from bot.store.outbox import OUTBOX, Message, asking
from bot.store.people import Person
from bot.times import DAY, when_awake
from bot.wording import Words, aloud, render

PRIORITIES = EMERGENCY, URGENT, REPLY, NOTICE, PROMPT = range(5)
UNSENDABLE = Deadline("unsendable", pressing=True)


class Route(NamedTuple):
    channel: str
    address: str


def routes(care: Care, person: Person) -> list[Route]:
    """The ways to reach a person, best first."""
    bars = people.bars(care.db, person.phone, person.email)
    usable = [
        route
        for route in (Route("sms", person.phone), Route("email", person.email), Route("voice", person.phone))
        if route.address
        and route.channel in care.site.channels
        and (route.address, OPTED_OUT) not in bars
        and not (route.channel == "sms" and (route.address, LANDLINE) in bars)
    ]
    return sorted(usable, key=lambda route: route.channel != person.channel)


def is_speaking(care: Care, person: Person) -> bool:
    incoming = care.incoming
    if incoming is None:
        return False
    return incoming.person == person.id or incoming.address in (person.phone, person.email)


def send(
    care: Care,
    person: Person,
    words: Words,
    priority: int = REPLY,
    *,
    question: int | None = None,
    about: str | None = None,
    lasts: float = DAY,
    route: Route | None = None,
    extra: dict[str, Any] | None = None,
) -> int:
    """Queues a message, and gives its id. A notice waits for the end of the person's quiet hours.

    It is dropped if it has not gone within `lasts`, or once its `question` no longer needs asking.
    """
    due_at = when_awake(care.now, person.zone) if priority == NOTICE else care.now
    row: dict[str, Any] = {"state": "queued", "extra": extra or {}}
    incoming = care.incoming
    if route is None and incoming and priority != NOTICE and is_speaking(care, person):
        if incoming.live:
            route, row["state"], row["sent_at"] = Route(incoming.channel, incoming.address), "sent", care.now
        elif incoming.channel in care.site.channels and priority != PROMPT:
            route, row["extra"] = (
                Route(incoming.channel, incoming.address),
                incoming.reply_extra | row["extra"],
            )
    route = route or next(iter(routes(care, person)), None)
    if route and route.channel in row["extra"].get("refused", ()) and row["state"] == "queued":
        others = (other for other in routes(care, person) if other.channel not in row["extra"]["refused"])
        if (other := next(others, None)) is None:
            row["state"], row["error"] = "dropped", "not worth a call"
        route = other or route
    if route and (route.channel == "voice" or "voice" in care.site.channels):
        # Should it change between a text and a call, it is worded anew.
        row["extra"] = row["extra"] | {"words": words}
    if route is None:
        route, row["state"], row["error"] = Route("", person.line), "failed", "no way to reach them"
    id = OUTBOX.add(
        care.db,
        person=person.id,
        about=about,
        channel=route.channel,
        address=route.address,
        text=_worded(words, person, route),
        priority=priority,
        question=question,
        queued_at=care.now,
        due_at=due_at,
        stale_at=due_at + lasts,
        **row,
    )
    if row["state"] == "sent":
        care.said.append(id)
    elif row["state"] == "failed":
        UNSENDABLE.set(care, id, care.now)
    return id


def _worded(words: Words, person: Person, route: Route) -> str:
    return (aloud if route.channel == "voice" else render)(words, person.language, person.zone)


def text_for(care: Care, message: Message, route: Route) -> str:
    """The same message, for another route."""
    if "words" not in message.extra:
        return message.text
    return _worded(message.extra["words"], care.person(message.person), route)


def reroute(care: Care, message: Message, route: Route, **more: Any) -> None:
    text = text_for(care, message, route)
    OUTBOX.change(care.db, message.id, **route._asdict(), text=text, due_at=care.now, **more)


def ring(
    care: Care,
    person: Person,
    words: Words,
    question: int,
    lasts: float,
    about: str | None = None,
    priority: int = EMERGENCY,
) -> None:
    """Calls as well, unless a call about that question is waiting to go. Nothing falls back from it."""
    call = Route("voice", person.phone)
    waiting = (m for m in asking(care.db, question) if m.channel == "voice" and m.state == "queued")
    if call in routes(care, person) and not any(waiting):
        extra = {"as_well": True}
        send(
            care,
            person,
            words,
            priority,
            question=question,
            about=about,
            lasts=lasts,
            route=call,
            extra=extra,
        )


def send_to_stranger(care: Care, route: Route, text: str) -> None:
    times = {"queued_at": care.now, "due_at": care.now, "stale_at": care.now + DAY}
    OUTBOX.add(care.db, **route._asdict(), text=text, priority=URGENT, state="queued", **times)
