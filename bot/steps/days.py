"""Her days in figures. A day with no row was not recorded, which is not a day without steps."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from datetime import date, time, timedelta

from analysis.motion.minutes import Minute
from analysis.motion.rest import estimate_sleep, worn
from analysis.motion.summary import summarise
from bot.care import Bot, Care
from bot.deadlines import Deadline
from bot.steps.minutes import timelines
from bot.store import motion as store
from bot.store.motion import StaleDay
from bot.store.people import PEOPLE, Person
from bot.times import HOUR, MINUTE, QUIET_FROM, QUIET_UNTIL, instant, local

TOTALLED_EVERY = 5 * MINUTE
WHOLE_DAY = 8 * HOUR
"""Of wear between 07:00 and 21:00. With less, a low count may only mean that the sensor was off."""
ACTIVITIES = {
    "walking": ("walking", "running"),
    "fast-walking": ("fast", "running"),
    "running": ("running",),
    "stairs": ("stairs_up", "stairs_down"),
}
"""What a target in minutes can be set for, and what counts towards each."""
REVIEW = Deadline("steps-review", pressing=False)
ONE_DAY = timedelta(1)


@dataclass(frozen=True)
class Day:
    date: date
    steps: int = 0
    metres: float = 0
    bouts: int = 0
    seconds: dict[str, int] = field(default_factory=dict)
    """By activity, pace and climb; and `recorded`, `worn`, `worn_by_day`, `stepping` and `muscle`."""
    sleep: dict[str, int] | None = None
    """Of the night that ended that morning."""

    def minutes(self, *names: str) -> int:
        return round(sum(self.seconds.get(name, 0) for name in names) / MINUTE)

    def done(self, part: str) -> int:
        """Her steps, or her minutes of one of ACTIVITIES."""
        return self.steps if part == "steps" else self.minutes(*ACTIVITIES[part])

    @property
    def cadence(self) -> int | None:
        """Steps a minute while on her feet."""
        return round(MINUTE * self.steps / stepping) if (stepping := self.seconds.get("stepping")) else None

    @property
    def is_worn(self) -> bool:
        return bool(self.seconds.get("worn"))

    @property
    def is_whole(self) -> bool:
        return self.seconds.get("worn_by_day", 0) >= WHOLE_DAY


def today(care: Care, patient: Person) -> date:
    return local(care.now, patient.zone).date()


def between(care: Care, patient: Person, first: date, last: date) -> list[Day]:
    return [Day(day, **figures) for day, figures in store.days_between(care.db, patient.id, first, last)]


def recent(care: Care, patient: Person, count: int) -> list[Day]:
    """Those recorded of the last `count` days, today included."""
    last = today(care, patient)
    return between(care, patient, last - (count - 1) * ONE_DAY, last)


def mark_stale(care: Care, patient: Person, minutes: list[Minute]) -> None:
    dates = {local(minute.start, patient.zone).date() for minute in minutes}
    # An evening that comes late belongs to the next day's sleep too.
    following = max(dates) + ONE_DAY
    dates |= {day.date for day in between(care, patient, following, following)}
    store.mark_stale(care.db, patient.id, sorted(dates), care.now, TOTALLED_EVERY)


def total(bot: Bot, stale: StaleDay) -> None:
    care = bot.look()
    if patient := PEOPLE.find(care.db, stale.patient):
        # Once a day's minutes have expired, a late few must not take the place of its total.
        days = [worked_out(care, patient, stale.day), *between(care, patient, stale.day, stale.day)]
        day = max(days, key=lambda day: day.seconds.get("recorded", 0))
        with bot.care() as care:
            save(care, stale, day)


def save(care: Care, stale: StaleDay, day: Day) -> None:
    figures = {name: value for name, value in asdict(day).items() if name != "date"}
    if store.save_day(care.db, stale, figures, care.now, care.now + TOTALLED_EVERY):
        REVIEW.set(care, stale.patient, care.now)


def worked_out(care: Care, patient: Person, day: date) -> Day:
    def at(wall: time, days_on: int = 0) -> float:
        return instant(day + days_on * ONE_DAY, wall, patient.zone)

    start, end, morning, bedtime = at(time()), at(time(), 1), at(QUIET_UNTIL), at(QUIET_FROM)
    lines = timelines(care.db, patient.id, at(time(12), -1), end + HOUR)
    summaries = [summarise(minutes, start, end) for minutes in lines.values()]
    seconds: Counter[str] = Counter()
    for summary, minutes in zip(summaries, lines.values(), strict=True):
        seconds.update(summary.seconds | summary.pace_seconds | summary.climb_seconds)
        seconds.update(
            recorded=sum(summary.seconds.values()),
            worn=summary.worn_seconds,
            worn_by_day=summarise(worn(minutes), morning, bedtime).worn_seconds,
            stepping=round(sum(minute.stepping for minute in minutes if start <= minute.start < end)),
            muscle=summary.emg_active_seconds or 0,
        )
    sleep = estimate_sleep(lines.get("", []), at(time(18), -1), at(time(12)))
    return Day(
        day,
        steps=sum(summary.steps for summary in summaries),
        metres=round(sum(summary.metres for summary in summaries)),
        bouts=sum(len(summary.bouts) for summary in summaries),
        seconds=dict(+seconds),
        sleep=asdict(sleep) if sleep and sleep.lying else None,
    )
