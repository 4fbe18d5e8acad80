"""One message being answered."""

from dataclasses import dataclass, field, replace
from typing import Any

from bot import outbox
from bot.care import Care
from bot.incoming import Incoming
from bot.replies import read_reply
from bot.replies.reply import Asked, Reply
from bot.store import alerts, inbox
from bot.store.people import Person
from bot.times import HOUR
from bot.wording import Words

MOST_IDLE_ANSWERS = 5
"""Answers in an hour to texts that mean nothing. Past that, it is a machine that we are talking to."""


@dataclass
class Turn:
    care: Care
    id: int
    """Its row in the inbox."""
    incoming: Incoming
    people: list[Person]
    """Everyone at its address, in roster order."""
    person: Person
    """Whom it is taken to be from."""
    meaning: str = "nothing"
    undo: dict[str, Any] = field(default_factory=dict)
    passed_on: bool = False
    placed: bool = False
    """The question that it answers has dealt with its readings."""
    _replies: dict[tuple[str, str], Reply] = field(default_factory=dict)

    @property
    def patients(self) -> list[Person]:
        return [person for person in self.people if person.role == "patient"]

    @property
    def lines(self) -> list[str]:
        return list(dict.fromkeys(person.line for person in self.people))

    @property
    def written_at(self) -> float:
        return min(self.incoming.written_at or self.care.now, self.care.now)

    def read(self, asked: Asked) -> Reply:
        key = (asked.measure.kind if asked.measure else "", asked.topic)
        if key not in self._replies:
            self._replies[key] = read_reply(
                self.incoming.text, replace(asked, units=tuple(self.person.units))
            )
        return self._replies[key]

    def say(self, words: Words, to: Person | None = None, priority: int = outbox.REPLY) -> None:
        outbox.send(self.care, to or self.person, words, priority)

    def count(self, meaning: str) -> int:
        """Earlier messages from this address in the last hour."""
        return inbox.count(self.care.db, self.incoming.address, meaning, self.care.now - HOUR)

    def is_in_emergency(self) -> bool:
        """One that is under way, so that people are already being reached."""
        found = (alerts.emergency_of(self.care.db, patient.id) for patient in self.patients)
        return any(alert and alert.seen_at > self.care.now - HOUR for alert in found)

    def is_idle_loop(self) -> bool:
        return not self.incoming.live and self.count("nothing") >= MOST_IDLE_ANSWERS
