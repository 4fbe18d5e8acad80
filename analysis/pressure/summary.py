"""A week of home readings, judged as the ESH 2021 and JSH 2019 guidelines ask."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import fmean, stdev

from analysis.pressure.days import Days, Mean, Taken, between, by_day, is_evening, is_morning, level, mean_of
from analysis.pressure.seasons import RoomEffect, Season, room_effect, season
from analysis.pressure.trend import Trend, trend

HIGH = (135, 85)
WEEK, EARLIER, SEASONS = timedelta(days=6), timedelta(days=28), timedelta(days=3 * 365)
FEWEST_READINGS, FEWEST_DAYS = 12, 3
FEWEST_DAYS_FOR_A_PART = 5


@dataclass(frozen=True)
class Variability:
    """Between the days' means: standard deviations in mmHg, and the systolic's as a share of its mean."""

    systolic: float
    diastolic: float
    systolic_percent: float


@dataclass(frozen=True)
class Summary:
    """Of the seven days from `first_day` to `last_day`, except where noted.

    `all_readings` is their plain mean however few they are; `home` is the guideline's, and `high` judges it.
    `share_of_days` counts from the first reading ever; `season` and `room` look back three years.
    """

    first_day: date
    last_day: date
    days_measured: int
    all_readings: Mean | None
    home: Mean | None
    high: bool | None
    morning: Mean | None
    evening: Mean | None
    variability: Variability | None
    trend: Trend | None
    share_of_days: float | None
    season: Season | None
    room: RoomEffect | None


def summarise(
    readings: Iterable[Taken], last_day: date | None = None, limits: tuple[float, float] = HIGH
) -> Summary:
    """Give it all of the patient's readings. The week ends on `last_day`, or else with her last reading."""
    days = by_day(readings)
    if not days and not last_day:
        raise ValueError("with no readings, say on which day the week ends")
    last = last_day or max(days)
    days, first = between(days, date.min, last), last - WEEK
    week = between(days, first, last)
    home = _home_mean(week)
    return Summary(
        first_day=first,
        last_day=last,
        days_measured=len(week),
        all_readings=mean_of(week) if week else None,
        home=home,
        high=is_high(home, limits) if home else None,
        morning=_mean_of_part(week, is_morning),
        evening=_mean_of_part(week, is_evening),
        variability=_variability(week),
        trend=trend(week, between(days, first - EARLIER, first - timedelta(days=1))),
        share_of_days=round(len(days) / ((last - min(days)).days + 1), 3) if days else None,
        season=season(between(days, last - SEASONS, last)),
        room=room_effect(between(days, last - SEASONS, last)),
    )


def is_high(mean: Mean, limits: tuple[float, float] = HIGH) -> bool:
    """Judged in whole mmHg, as it is shown: nobody should read that 135 is under 135."""
    return round(mean.systolic) >= limits[0] or round(mean.diastolic) >= limits[1]


def _home_mean(week: Days) -> Mean | None:
    """The first day measured is left out, since it runs high."""
    rest = dict(list(week.items())[1:])
    enough = len(rest) >= FEWEST_DAYS and sum(map(len, rest.values())) >= FEWEST_READINGS
    return mean_of(rest) if enough else None


def _mean_of_part(week: Days, within: Callable[[Taken], bool]) -> Mean | None:
    days = {day: found for day, readings in week.items() if (found := list(filter(within, readings)))}
    return mean_of(days) if len(days) >= FEWEST_DAYS_FOR_A_PART else None


def _variability(week: Days) -> Variability | None:
    if len(week) < FEWEST_DAYS_FOR_A_PART:
        return None
    systolic, diastolic = zip(*map(level, week.values()), strict=True)
    spread = stdev(systolic)
    return Variability(round(spread, 1), round(stdev(diastolic), 1), round(100 * spread / fmean(systolic), 1))
