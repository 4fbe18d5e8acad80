"""What a reader of files is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from bot.care import Care
from bot.store.people import Person
from bot.wording import Words


@dataclass(frozen=True)
class File:
    id: int
    """Its row in `files`, where the original is."""
    name: str
    data: bytes
    patient: Person
    sent_at: float
    answers: Mapping[str, Any] = field(default_factory=dict)
    """What she has said about it, by the topic of each `MustAsk`."""


Keep = Callable[[Care], Words]
"""Stores what was read, inside a transaction, and gives the sentences that the patient is told."""
Reader = Callable[[Care, File], Keep]
"""Runs outside any transaction, so its `Care` is for looking only. Raises `Refused` or `MustAsk`."""


class MustAsk(Exception):
    """The file is read again once she has chosen, with the chosen value in `answers[topic]`."""

    def __init__(self, topic: str, question: Words, choices: list[tuple[Any, Words]]) -> None:
        super().__init__(topic)
        self.topic, self.question, self.choices = topic, question, choices
