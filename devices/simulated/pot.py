"""A made-up pot on a balance, with the disturbances of a real one, and the pours that truly happened."""

import random
from collections.abc import Iterable
from dataclasses import dataclass, field

EVERY = 5
_EMPTY = {False: 2000.0, True: 400.0}
_FULL = {False: 3000.0, True: 1400.0}


@dataclass
class PotLog:
    samples: list[tuple[float, float, bool]] = field(default_factory=list)
    """Seconds, grams, stable."""
    pours: list[tuple[float, float]] = field(default_factory=list)
    """The time at which the weight settled, and the grams."""


def pot_log(
    seed: int | str, start: float, end: float, visits: Iterable[float], lifted: bool = False
) -> PotLog:
    """Someone pours from the pot, or disturbs it, at each of `visits`. It is full at `start` and at `end`."""
    pot = _Pot(random.Random(seed), start, lifted)
    for visit in sorted(visits):
        if pot.time <= visit < end - 3600:
            pot.rest(visit - pot.time)
            pot.visit()
    pot.rest(end - 1200 - pot.time)
    pot.wash(_FULL[lifted])
    pot.rest(end - pot.time)
    return pot.log


class _Pot:
    def __init__(self, chance: random.Random, start: float, lifted: bool) -> None:
        self.chance, self.time, self.lifted = chance, start, lifted
        self.water, self.cup = _FULL[lifted], 0.0
        self.evaporation = chance.uniform(0.3, 2) / 3600 * EVERY
        self.log = PotLog()

    def sample(self, extra: float = 0, stable: bool = True, on: bool = True) -> None:
        weight = (_EMPTY[self.lifted] + self.water + self.cup) * on + extra
        self.log.samples.append((self.time, round(weight + self.chance.gauss(0, 0.08), 1), stable))
        self.time += EVERY
        self.water -= self.evaporation

    def rest(self, seconds: float, on: bool = True) -> None:
        for _ in range(int(seconds // EVERY)):
            self.sample(on=on)

    def shake(self, least: float, most: float, samples: int = 3) -> None:
        force = self.chance.uniform(least, most)
        for _ in range(self.chance.randint(1, samples)):
            self.sample(force + self.chance.gauss(0, 20), stable=False)

    def visit(self) -> None:
        if self.water < 600:
            self.refill()
            return
        acts = (self.pour, self.knock, self.lean, self.leave_cup, self.wash, self.top_up, self.lose_log)
        self.chance.choices(acts, (60, 12, 8, 8, 3, 3, 4))[0]()

    def pour(self, again: bool = True) -> None:
        grams = min(250, max(8, self.chance.lognormvariate(3.8, 0.7)))
        if self.lifted:
            self.shake(-300, -100, 1)
            self.rest(self.chance.uniform(5, 90), on=False)
        elif self.chance.random() > 0.08:  # Otherwise it all happens between two samples.
            self.shake(300, 1300)
            if self.chance.random() < 0.2:
                self.rest_hand()
        self.water -= grams
        self.log.pours.append((self.time, grams))
        self.rest(self.chance.uniform(15, 40))
        if again and self.chance.random() < 0.15:
            self.pour(again=False)

    def rest_hand(self) -> None:
        for _ in range(self.chance.choice((1, 1, 2))):
            force = self.chance.uniform(80, 700)
            for _ in range(self.chance.randint(1, 3)):
                self.sample(force)
        self.shake(40, 300, 1)

    def knock(self) -> None:
        self.shake(-250, 300, 4)

    def lean(self) -> None:
        self.shake(300, 900, 4)
        if self.chance.random() < 0.5:
            self.rest_hand()

    def leave_cup(self) -> None:
        self.cup = self.chance.uniform(100, 350)
        self.shake(-40, 40, 1)
        self.rest(self.chance.uniform(10, 900))
        if self.chance.random() < 0.15 and not self.lifted:
            self.pour(again=False)
        self.cup = 0
        self.shake(40, 150, 1)
        if self.chance.random() < 0.15:  # She takes the cup from the lid to fill it.
            self.pour()

    def wash(self, water: float | None = None) -> None:
        self.shake(-1000, -300, 1)
        self.rest(self.chance.uniform(620 if self.lifted else 200, 900), on=False)
        self.water = water or self.chance.uniform(0.4, 1) * _FULL[self.lifted]
        self.shake(200, 400, 2)
        if self.chance.random() < 0.2 and not self.lifted:
            self.rest_hand()
        self.rest(30)

    def refill(self, most: float = 3000) -> None:
        added = min(most, _FULL[self.lifted] - self.water)
        for _ in range(3):
            self.water += added / 3
            self.shake(0, 40, 1)
        self.rest(self.chance.uniform(30, 200))
        if self.chance.random() < 0.3:
            self.shake(-150, -100, 2)  # The lid is lifted and put back.

    def top_up(self) -> None:
        if _FULL[self.lifted] - self.water > 300:
            self.refill(self.chance.uniform(300, 900))

    def lose_log(self) -> None:
        missed = self.chance.randint(20, 200)
        self.time += missed * EVERY
        self.water -= missed * self.evaporation
        self.rest(10)
