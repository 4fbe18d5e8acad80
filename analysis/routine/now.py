"""Whether the last hours give reason to ask her if she is all right."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Literal

from analysis.routine.signs import DAY_STARTS, Move, Sign, day_and_minute, first_kept_up, moves, working_since
from analysis.routine.usual import Usual

RECENT = timedelta(hours=48)
JUDGE_EVERY = timedelta(minutes=5)
_AT_EASE = timedelta(minutes=30)
_EARLY_NIGHT_MINUTES = 120


@dataclass(frozen=True)
class Verdict:
    state: Literal["learning", "fine", "out", "sensors-silent", "late-up", "still"]
    since: datetime | None = None
    """Her last sign. It stays the same through one spell, so that she is asked only once."""
    silent: tuple[str, ...] = ()
    fine_until: datetime | None = field(default=None, compare=False)

    @property
    def ask(self) -> bool:
        return self.state in ("late-up", "still")

    def next_look(self, now: datetime) -> datetime:
        """Judging at the very instant lets her be still for longer, and yet be asked within 4 hours."""
        return now + JUDGE_EVERY if self.ask else min(self.fine_until or now + _AT_EASE, now + _AT_EASE)


def judge(usual: Usual | None, signs: Iterable[Sign], now: datetime, zone: tzinfo) -> Verdict:
    """From the signs of the last `RECENT`."""
    if usual is None:
        return Verdict("learning")
    ordered = sorted((sign for sign in signs if sign.at <= now), key=lambda sign: sign.at)
    seen, working = moves(ordered), working_since(ordered, now)
    if silent := tuple(sensor for sensor in usual.sensors if sensor not in working):
        return Verdict("sensors-silent", seen[-1].at if seen else None, silent)
    if not seen or seen[-1].out:
        return Verdict("out", seen[-1].at if seen else None)
    last = seen[-1]
    # What she did while a sensor was down is unknown, so that time does not count as stillness.
    since = max([last.at, *(working[sensor] for sensor in usual.sensors)])
    if now < (long_enough := since + timedelta(minutes=usual.still_minutes)):
        return Verdict("fine", last.at, fine_until=long_enough)
    bed_known = usual.bed in working and any(
        (move.sensor == usual.bed or move.out) and move.at >= working[usual.bed] for move in seen
    )
    up_by = _up_by(usual, seen, since, last.in_bed if bed_known else None, zone)
    if up_by is None:
        return Verdict("still", last.at)
    return Verdict("late-up", last.at) if now >= up_by else Verdict("fine", last.at, fine_until=up_by)


def _up_by(
    usual: Usual, seen: list[Move], since: datetime, in_bed: bool | None, zone: tzinfo
) -> datetime | None:
    """When she should be up, if a stillness that began at `since` can be her night's sleep."""
    if in_bed is False:
        return None
    day, minute = day_and_minute(since, zone)
    if minute >= usual.bed_from - (_EARLY_NIGHT_MINUTES if in_bed else 0):
        day += timedelta(days=1)
    else:
        today = [m for d, m in (day_and_minute(move.at, zone) for move in seen) if d == day]
        risen = not in_bed and minute >= usual.up_at - 90 and first_kept_up(today) is not None
        if risen or minute >= usual.up_by:
            return None
    return (datetime.combine(day, DAY_STARTS, zone) + timedelta(minutes=usual.up_by)).astimezone(UTC)
