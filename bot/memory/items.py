"""What a check asks. All of it follows from whose check it is and how many she has had before."""

from dataclasses import dataclass
from datetime import date
from random import Random

from bot.wording import sentence

KINDS_OF_WORD = ("1", "2", "3")
CHOICES = 4
NOW = tuple(f"now-{kind}" for kind in KINDS_OF_WORD)
TODAY = ("year", "month", "weekday")
LATER = tuple(f"later-{kind}" for kind in KINDS_OF_WORD)
STEPS = (*NOW, *TODAY, *LATER)
FIGURE = "figure"
YEAR_BEFORE_REIWA = 2018


@dataclass(frozen=True)
class Sheet:
    patient: str
    language: str
    number: int

    def word(self, kind: str, checks_ago: int = 0) -> str:
        """She meets every word of a list before any comes again."""
        words = self._list(kind)
        return words[(self.number - checks_ago) % len(words)]

    def choices(self, step: str) -> list[str]:
        """No wrong choice is offered twice, or was a word to remember in the last few checks."""
        when, _, kind = step.partition("-")
        recent = [self.word(kind, checks_ago) for checks_ago in range(4)]
        others = self.random(kind).sample([w for w in self._list(kind) if w not in recent], 2 * (CHOICES - 1))
        wrong = others[::2] if when == "now" else others[1::2]
        return self.random(step).sample([self.word(kind), *wrong], CHOICES)

    def figure(self) -> int:
        return self.random(FIGURE).randint(1, CHOICES)

    def right(self, step: str, today: date) -> set[int]:
        if step == "year":
            by_era = {today.year - YEAR_BEFORE_REIWA} if self.language == "ja" else set()
            return {today.year, today.year % 100} | by_era
        if step in TODAY:
            return {today.month if step == "month" else today.isoweekday()}
        if step == FIGURE:
            return {self.figure()}
        return {self.choices(step).index(self.word(step[-1])) + 1}

    def random(self, purpose: str) -> Random:
        return Random(f"{self.patient} {self.number} {purpose}")

    def _list(self, kind: str) -> list[str]:
        words = sentence(f"memory.words.{kind}", self.language).split(", ")
        return Random(f"{self.patient} {kind}").sample(words, len(words))


def highest_answer(step: str) -> int:
    """The last choice is "I am not sure", and 0 says that at any step."""
    return {"year": 9999, "month": 12, "weekday": 8}.get(step, CHOICES + 1)
