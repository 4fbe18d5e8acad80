"""Her usual day, learned from the last few weeks."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date, timedelta, tzinfo
from itertools import pairwise

import numpy as np

from analysis.routine.signs import Move, Sign, day_and_minute, first_kept_up, moves

LEARN_FROM = timedelta(days=42)
DAYS_TO_LEARN = 10
# The least is longer than a sensor's silence, so a dead sensor is known as such before she seems still.
_LEAST_STILL, _MOST_STILL = 150, 239
_MAIN_SHARE = 0.05


@dataclass(frozen=True)
class Usual:
    """Times of day are minutes after 04:00."""

    days: int
    up_at: int
    up_by: int
    """Later than this is much later than usual."""
    bed_from: int
    """Stillness from this time on may be her night's sleep."""
    still_minutes: int
    sensors: tuple[str, ...]
    """Those without which she could be up and about unseen."""
    bed: str
    """The bed's sensor, if it shows where she sleeps."""

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Usual":
        data = json.loads(text)
        return cls(**{**data, "sensors": tuple(data["sensors"])})


def learn(signs: Iterable[Sign], zone: tzinfo) -> Usual | None:
    """From the signs of the last `LEARN_FROM`. None until they hold enough days spent at home."""
    ordered = sorted(signs, key=lambda sign: sign.at)
    by_day: dict[date, list[tuple[float, Move]]] = defaultdict(list)
    for move in moves(ordered):
        day, minute = day_and_minute(move.at, zone)
        by_day[day].append((minute, move))
    # The first and last days are only partly seen.
    days = [shape for day in list(by_day.values())[1:-1] if (shape := _shape(day))]
    if len(days) < DAYS_TO_LEARN:
        return None
    ups, beds, stills, slept_in_bed = (np.array(column) for column in zip(*days, strict=True))
    roles = {sign.sensor: sign.role for sign in ordered if sign.role not in ("alive", "room-temperature")}
    still = max(_LEAST_STILL, 1.1 * np.quantile(stills, 0.95) + 20)
    bed = next((s for s, role in roles.items() if role == "bed"), "") if slept_in_bed.mean() >= 0.8 else ""
    return Usual(
        days=len(days),
        up_at=round(np.median(ups)),
        up_by=round(max(np.median(ups) + 120, min(np.quantile(ups, 0.95) + 45, np.median(ups) + 240))),
        bed_from=round(max(np.quantile(beds, 0.1) - 45, np.median(beds) - 150)),
        # With no sensor on the door an outing looks like stillness, so her own long gaps must stand.
        still_minutes=round(min(still, _MOST_STILL) if "door" in roles.values() else still),
        sensors=_main_sensors([move for day in by_day.values() for _, move in day], roles, bed),
        bed=bed,
    )


def _shape(day: list[tuple[float, Move]]) -> tuple[float, float, float, bool] | None:
    """When she rose and retired, her longest stillness at home between, and whether she ended in bed."""
    minutes = [minute for minute, _ in day]
    up, bed = first_kept_up(minutes), first_kept_up(minutes[::-1])
    if up is None or bed is None or bed - up < 8 * 60 or day[-1][1].out:
        return None
    gaps = [b - a for (a, move), (b, _) in pairwise(day) if up <= a and b <= bed and not move.out]
    return up, bed, max(gaps, default=0), day[-1][1].in_bed


def _main_sensors(seen: list[Move], roles: dict[str, str], bed: str) -> tuple[str, ...]:
    # By the hours in which each saw her, so that a chatty sensor does not outweigh the rest. One that has
    # seen nothing in her last week at home has been taken away, and the others must do.
    hours = {(move.sensor, move.at.timestamp() // 3600) for move in seen}
    week = sorted({hour // 24 for _, hour in hours})[-7:]
    counts = Counter(sensor for sensor, hour in hours if hour // 24 in week and roles[sensor] != "reply")
    main = {sensor for sensor, count in counts.items() if count >= _MAIN_SHARE * counts.total()}
    return tuple(sorted(main | {s for s in counts if roles[s] == "door" or s == bed}))
