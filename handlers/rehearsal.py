"""The real bot on a simulated clock, with channels that only take note of what is sent."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from typing import Any

from bot import deadlines, delivery, inbox
from bot.care import Bot, Site
from bot.channels import Channel
from bot.channels.local import Handset
from bot.incoming import Incoming
from bot.places import BadAddress, mail_address, phone_number
from bot.store.alerts import ALERTS, STEPS
from bot.store.database import Database
from bot.store.deadlines import earliest
from bot.store.exports import rows_after
from bot.store.outbox import Message
from bot.store.readings import READINGS
from bot.times import NEVER
from bot.wording import render
from handlers.mail.quoting import own_words

Event = dict[str, Any]


class BadScript(Exception):
    pass


@dataclass(frozen=True)
class Line:
    at: datetime
    address: str = ""
    text: str = ""


def read_script(script: str, region: str) -> Iterator[Line]:
    last = None
    for number, text in enumerate(re.split(r"\r?\n", script), 1):
        match = re.fullmatch(r"\s*([^\s#]\S*)(?:[ \t]+(\S+)(?:[ \t](.*))?)?\s*", text)
        if match is None:
            continue
        try:
            line = Line(datetime.fromisoformat(match[1]), _address(match[2], region), _text(match[3]))
        except BadAddress as error:
            raise BadScript(f"line {number}: {error}") from None
        except ValueError:
            raise BadScript(
                f'line {number}: "{match[1]}" is not a time like 2026-12-01T07:00-05:00'
            ) from None
        if line.at.tzinfo is None:
            raise BadScript(f"line {number}: the time needs its offset, as in 2026-12-01T07:00-05:00")
        if last and line.at < last:
            raise BadScript(f"line {number}: the time is before that of the line above")
        last = line.at
        yield line


def _address(text: str | None, region: str) -> str:
    if text is None or re.fullmatch(r"\+\d+", text):
        return text or ""
    return mail_address(text) if "@" in text else phone_number(text, region)


def _text(text: str | None) -> str:
    return (text or "").replace("\\n", "\n")


def run_until(bot: Bot, channels: list[Channel], end: float, set_clock: Callable[[float], None]) -> None:
    """Moves a simulated clock on, stopping at each thing that falls due."""
    while True:
        while deadlines.tick(bot) + delivery.deliver_all(bot, channels):
            pass
        due = [earliest(bot.database.connection()) or NEVER, *(delivery.next_due(bot, c) for c in channels)]
        if bot.clock() >= end:
            return
        set_clock(min(max(min(due), bot.clock() + 0.001), end))


class Rehearsal:
    def __init__(self, database: Database, site: Site, start: float, show: Callable[[Event], None]) -> None:
        self.now = start
        self.bot = Bot(database, lambda: self.now, site)
        self.channels: list[Channel] = [Handset(name, self._sent) for name in site.channels]
        self.show = show
        self._ids = count(1)
        self._last_reading = self._last_step = 0

    def run_until(self, end: float) -> None:
        run_until(self.bot, self.channels, end, self._set_clock)
        self._catch_up()

    def text(self, address: str, text: str, **more: Any) -> list[Message]:
        fields: dict[str, Any] = {
            "channel": "email" if "@" in address else "sms",
            "provider_id": f"rehearsed-{next(self._ids)}",
        }
        text = own_words(text).text if fields["channel"] == "email" else text
        said = inbox.receive(self.bot, Incoming(address=address, text=text, **fields | more))
        self.run_until(self.now)
        return said

    def _set_clock(self, at: float) -> None:
        self._catch_up()
        self.now = at

    def _sent(self, message: Message) -> None:
        self._catch_up()
        self._emit("sent", to=message.address, channel=message.channel, text=message.text)

    def _catch_up(self) -> None:
        db = self.bot.database.connection()
        for reading in rows_after(db, READINGS, self._last_reading):
            self._last_reading = reading.id
            self._emit("reading", patient=reading.patient, kind=reading.kind, values=reading.values)
        for step in rows_after(db, STEPS, self._last_step):
            self._last_step = step.id
            if step.step == "raised":
                alert = ALERTS.get(db, step.alert)
                zone = self.bot.look().person(alert.patient).zone if alert.patient else None
                reason = render(alert.reason, "en", zone)
                self._emit("alert", id=alert.id, patient=alert.patient, level=step.detail, reason=reason)

    def _emit(self, event: str, **fields: Any) -> None:
        self.show({"at": self.now, "event": event, **fields})
