"""A room that is dangerously hot or cold."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import takewhile
from typing import Literal

from analysis.routine.signs import SILENCE, Sign

_LASTING = timedelta(hours=1)


@dataclass(frozen=True)
class UnsafeRoom:
    sensor: str
    state: Literal["cold", "hot"]
    celsius: float
    since: datetime


def unsafe_rooms(signs: Iterable[Sign], now: datetime, cold: float = 12, hot: float = 32) -> list[UnsafeRoom]:
    """Rooms beyond a limit for an hour or more, which an aired room or a patch of sun is not."""
    reports = [sign for sign in signs if sign.role == "room-temperature" and sign.at <= now]
    found = []
    for sensor in sorted({sign.sensor for sign in reports}):
        newest_first = sorted((sign for sign in reports if sign.sensor == sensor), reverse=True)
        chilled = list(takewhile(lambda sign: sign.value <= cold, newest_first))
        spell = chilled or list(takewhile(lambda sign: sign.value >= hot, newest_first))
        if spell and now - spell[0].at <= SILENCE and spell[0].at - spell[-1].at >= _LASTING:
            found.append(UnsafeRoom(sensor, "cold" if chilled else "hot", spell[0].value, spell[-1].at))
    return found
