"""A made-up home's devices as sources, for a real gateway to read. A cursor is an instant."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from devices import wire
from devices.events import Event, Signal, Status, Weighings
from devices.simulated import wearer
from devices.simulated.heart import Floats, Heart
from devices.simulated.home import Home, pot_events
from devices.sources.source import Clock, Source

Span = Callable[[datetime, datetime], Sequence[Event]]
_LONGEST_SPAN = 6 * 3600
_MOVEMENT_RATE, _ECG_RATE, _SCALE = 50, 256, 0.001


class Simulated(Source):
    def __init__(self, between: Span, clock: Clock, start: datetime, every: float) -> None:
        self.between, self.every = between, every
        self._clock, self._start = clock, start.timestamp()
        self._closed = threading.Event()
        self.done_until = 0.0
        """All that it had to say until this instant has been stored."""

    def pull(self, cursor: str = "", wait: float = 0) -> wire.Pulled:
        at, give_up = max(float(cursor or self._start), self.done_until), time.monotonic() + wait
        while True:
            self.done_until = at
            end = min(self._clock().timestamp() // self.every * self.every, at + _LONGEST_SPAN)
            if end > at:
                if events := self.between(*(datetime.fromtimestamp(t, UTC) for t in (at, end))):
                    return wire.Pulled(tuple(events), repr(end))
                at = end
            elif time.monotonic() >= give_up or self._closed.wait(0.03):
                return wire.Pulled((), cursor)

    def close(self) -> None:
        self._closed.set()


def eventful_weighings(home: Home, start: datetime, end: datetime) -> list[Weighings]:
    """Her pot's log without most of the minutes in which nothing happened, so that weeks load in seconds."""
    minute = timedelta(minutes=1)
    log = pot_events(home, start - 2 * minute, end)
    weights = [[grams for _, grams, _ in event.samples] for event in log]

    def matters(n: int) -> bool:
        lately = [grams for some in weights[max(0, n - 2) : n + 1] for grams in some]
        return end - start < 5 * minute or log[n].at.minute % 10 == 0 or max(lately) - min(lately) > 2

    return [event for n, event in enumerate(log) if event.at + minute > start and matters(n)]


class Worn(Simulated):
    """A sensor on someone who sits, with a short walk every ten minutes. It keeps no more than a minute."""

    def __init__(self, heart: Heart, clock: Clock) -> None:
        super().__init__(self._signals, clock, clock(), every=2)
        self._heart, self._ecg = heart, False
        spells = wearer.still(20), wearer.walking(30, cadence=90), wearer.still(550)
        self._round = wearer.wear(*spells, rate=_MOVEMENT_RATE).xyz

    def set_ecg(self, on: bool) -> None:
        self._ecg, self.every = on, 0.25 if on else 2

    def _signals(self, start: datetime, end: datetime) -> list[Event]:
        last = end.timestamp()
        first = max(start.timestamp(), last - 60)
        counts = np.arange(math.ceil(first * _MOVEMENT_RATE), math.ceil(last * _MOVEMENT_RATE))
        xyz = self._round[counts % len(self._round)]
        events: list[Event] = [_signal("acceleration", counts[0] / _MOVEMENT_RATE, _MOVEMENT_RATE, xyz)]
        if self._ecg:
            events.append(_signal("ecg", first, _ECG_RATE, self._heart.samples(first, last, _ECG_RATE)))
        return events + (
            [Status(end, battery=80)] if first // 600 != last // 600 or last - first == 60 else []
        )


def _signal(kind: str, at: float, rate: float, values: Floats) -> Signal:
    samples = np.round(values / _SCALE).astype("<i2").tobytes()
    return Signal(datetime.fromtimestamp(at, UTC), kind, rate, _SCALE, samples)
