"""Wear time, lying and an estimate of sleep, which take more than a minute to judge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from analysis.motion.grid import nearest
from analysis.motion.minutes import Minute

_TAKEN_OFF = 60  # Minutes on end without movement or breathing.
_LYING = 0.5  # Cosine of 60 degrees from the way she walks.
_A_WALK = 10  # Steps in a minute. A stray step or two, while getting up, shows the wrong way as upright.
_RESTLESS = 3  # Seconds of movement in a minute.


@dataclass(frozen=True)
class Sleep:
    """All but `times_up` are minutes."""

    lying: int
    restless: int
    asleep: int
    times_up: int


def worn(minutes: Sequence[Minute]) -> list[Minute]:
    runs = [list(run) for _, run in groupby(minutes, key=lambda minute: minute.alive)]
    return [minute for run in runs if run[0].alive or len(run) < _TAKEN_OFF for minute in run]


def estimate_sleep(
    minutes: Sequence[Minute], start: float = -math.inf, end: float = math.inf
) -> Sleep | None:
    """Lying and sleep from `start` to `end`, out of minutes in time order.

    The device may be worn any way round, so only a walk shows which way is upright. Pass the day before
    as well as the night; with no walk among the minutes, the answer is None.
    """
    walks = [minute for minute in minutes if minute.upright and minute.steps >= _A_WALK]
    if not walks:
        return None
    resting = [minute for minute in worn(minutes) if minute.posture and start <= minute.start < end]
    closest = nearest(np.array([walk.start for walk in walks]), np.array([m.start for m in resting]))
    pairs = zip(resting, closest, strict=True)
    lying = [minute for minute, n in pairs if np.dot(minute.posture, walks[n].upright) < _LYING]
    restless = {m.start for m in lying if m.steps or m.seconds.get("moving", 0) >= _RESTLESS}
    calm = {minute.start for minute in lying} - restless
    # A sleeper may turn over, but is calm in four of any five minutes.
    asleep = sum(sum(m.start + 60 * n in calm for n in range(-2, 3)) >= 4 for m in lying)
    walked_between = np.diff(np.searchsorted([walk.start for walk in walks], sorted(calm)))
    return Sleep(len(lying), len(restless), asleep, int(np.count_nonzero(walked_between)))
