"""Pours, refills and washings in the log of a balance under a pot.

One pass, sample by sample, with everything it remembers in `Pot`, so the answer cannot depend on where the
log is cut. Times are seconds on any steady scale, such as Unix time.
"""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Literal, NamedTuple

Sample = tuple[float, float, bool | None]
"""Seconds, grams, and the stable flag if the balance has one."""

_LEAST_CHANGE = 3.0
_SAME_WEIGHT = 0.8
_MOST_POUR = 1000.0
_MOST_POUR_FROM_JUG = 600.0
_HEAVIEST_CUP = 600.0
_EMPTY_PLATFORM = 50.0
_EVAPORATION = 3 / 3600  # Grams a second at most, from a hot pot.
_HAND_SECONDS = 20
_DOUBT_SECONDS = 45
_JUG_AWAY_SECONDS = 10 * 60
_GAP_SECONDS = 30 * 60
_REFILL_SECONDS = 10 * 60
_CUP_SECONDS = 6 * 3600
_FORGET_SECONDS = 24 * 3600


class PotEvent(NamedTuple):
    kind: Literal["pour", "refill", "washing", "gap"]
    time: float
    """When the weight settled afterwards. A refill is reported some time after that."""
    grams: float
    """Poured or added; for a washing or a gap in the log, the weight after less the weight before."""


@dataclass
class _Rise:
    """Weight that was added. Only what follows tells a refill from a hand or a cup on the lid."""

    time: float
    grams: float
    reported: bool = False
    poured_since: bool = False

    @property
    def stays(self) -> bool:
        return self.reported or self.poured_since


@dataclass
class Pot:
    lifted: bool = False
    """A jug that is lifted to pour, rather than a pump pot that stays on the balance."""
    time: float | None = None
    grams: float = 0.0
    """The latest sample."""
    level: float | None = None
    """The pot's weight when it last stood still on the balance."""
    level_time: float = 0.0
    away: Literal["", "washing", "gap"] = ""
    steady: int = 0
    rises: list[_Rise] = field(default_factory=list)
    pours: list[list[float]] = field(default_factory=list)
    """Time and grams of drops so recent that the weight may yet come back."""

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Pot":
        data = json.loads(text)
        return cls(**{**data, "rises": [_Rise(**rise) for rise in data["rises"]]})


def follow(pot: Pot, samples: Iterable[Sample]) -> list[PotEvent]:
    """Moves `pot` on through the samples. One that is no later than the last is a repeat, and is skipped."""
    events: list[PotEvent] = []
    for time, grams, stable in samples:
        if pot.time is not None and time <= pot.time:
            continue
        if pot.pours or pot.rises:
            _report_due(pot, time, events)
        if pot.time is not None and time - pot.time > _GAP_SECONDS and pot.level is not None:
            pot.away, pot.steady = "gap", 0
        unmoved = pot.time is not None and abs(grams - pot.grams) <= _SAME_WEIGHT
        still = unmoved if stable is None else stable
        pot.steady = (pot.steady + 1 if unmoved else 1) if still else 0
        pot.time, pot.grams = time, grams
        if still:
            _settle(pot, time, grams, events)
    return events


def finish(pot: Pot) -> list[PotEvent]:
    """What is still in doubt when a log ends for good."""
    pours = [PotEvent("pour", time, round(grams, 1)) for time, grams in pot.pours]
    water = [rise for rise in pot.rises if rise.poured_since or rise.grams > _HEAVIEST_CUP]
    return pours + [_refill(rise) for rise in water if not rise.reported]


def _refill(rise: _Rise) -> PotEvent:
    return PotEvent("refill", rise.time, round(rise.grams, 1))


def _report_due(pot: Pot, now: float, events: list[PotEvent]) -> None:
    while pot.pours and now - pot.pours[0][0] > _DOUBT_SECONDS:
        time, grams = pot.pours.pop(0)
        events.append(PotEvent("pour", time, round(grams, 1)))
        for rise in pot.rises:
            rise.poured_since |= rise.time < time
    for rise in pot.rises:
        if now - rise.time > (_REFILL_SECONDS if rise.grams > _HEAVIEST_CUP else _CUP_SECONDS):
            _report_rises([rise], events)
    if pot.rises and now - pot.rises[0].time > _FORGET_SECONDS:
        del pot.rises[0]


def _report_rises(rises: list[_Rise], events: list[PotEvent]) -> None:
    for rise in rises:
        if not rise.reported:
            rise.reported = True
            events.append(_refill(rise))


def _settle(pot: Pot, time: float, grams: float, events: list[PotEvent]) -> None:
    # A cup may be stood on the platform while a heavy pot is away.
    lightest = _EMPTY_PLATFORM if pot.lifted else max(_EMPTY_PLATFORM, min(500, (pot.level or 0) / 4))
    if grams < lightest:
        pot.away = pot.away or "washing"
        return
    if pot.level is None:
        pot.away = ""
    elif pot.away:
        # The hand that sets the pot down may rest on it.
        if pot.steady < (2 if pot.lifted else 4):
            return
        _come_back(pot, time, grams - pot.level, events)
    else:
        change = grams - pot.level
        if -_LEAST_CHANGE - _EVAPORATION * (time - pot.level_time) < change < _LEAST_CHANGE:
            # Noise is averaged; anything more is evaporation or the last drips, and is followed.
            grams = pot.level + change / 2 if abs(change) < 0.3 else grams
            if pot.pours and pot.level_time == pot.pours[-1][0] and pot.steady:
                pot.pours[-1][1] += pot.level - grams
        elif change > 0:
            _rise(pot, time, change)
        else:
            _drop(pot, time, -change, events)
    pot.level, pot.level_time = grams, time


def _come_back(pot: Pot, time: float, change: float, events: list[PotEvent]) -> None:
    away, pot.away = pot.away, ""
    brief = time - pot.level_time <= _JUG_AWAY_SECONDS
    if away == "washing" and pot.lifted and brief and -change <= _MOST_POUR_FROM_JUG:
        if change >= _LEAST_CHANGE:
            _rise(pot, time, change)
        elif change <= -_LEAST_CHANGE:
            _drop(pot, time, -change, events)
        return
    _report_rises([rise for rise in pot.rises if rise.poured_since or rise.grams > _HEAVIEST_CUP], events)
    events.append(PotEvent("gap" if away == "gap" else "washing", time, round(change, 1)))
    if away == "washing" or abs(change) > _EMPTY_PLATFORM:
        pot.rises.clear()


def _rise(pot: Pot, time: float, grams: float) -> None:
    if pot.pours and abs(pot.pours[-1][1] - grams) <= _SAME_WEIGHT:
        pot.pours.pop()  # The pot was only tilted or steadied.
    elif pot.rises and time - pot.rises[-1].time <= _HAND_SECONDS:
        pot.rises[-1] = _Rise(time, pot.rises[-1].grams + grams)
    else:
        pot.rises = [*pot.rises[-7:], _Rise(time, grams)]


def _drop(pot: Pot, time: float, grams: float, events: list[PotEvent]) -> None:
    # A hand or cup that leaves as she pours: only the weight below the old level is water.
    while pot.rises and not pot.rises[-1].stays and pot.rises[-1].grams < grams + _LEAST_CHANGE:
        grams -= pot.rises.pop().grams
    for rise in reversed(pot.rises):
        if abs(rise.grams - grams) <= _SAME_WEIGHT:
            pot.rises.remove(rise)  # What was put on earlier has been taken off.
            return
    if grams < _LEAST_CHANGE:
        return
    if pot.rises and pot.level_time - pot.rises[-1].time < _HAND_SECONDS:
        pot.rises[-1] = _Rise(time, pot.rises[-1].grams - grams)  # The hand has eased.
    elif grams > _MOST_POUR:
        events.append(PotEvent("washing", time, round(-grams, 1)))
        pot.rises.clear()
    else:
        pot.pours.append([time, grams])
