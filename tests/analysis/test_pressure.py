import math
import random
from datetime import date, datetime, timedelta
from statistics import fmean

import pytest

from analysis.pressure import Pressure, summarise

START = datetime(2026, 1, 1)


def diary(levels, hours=(7, 20), first=0):
    days = enumerate(levels, first)
    return [Pressure(START + timedelta(day, hours=h), level, 80, 70) for day, level in days for h in hours]


def wandering(days, chance):
    """Day-to-day noise in which each day resembles the last."""
    noise = [chance.gauss(0, 7)]
    for _ in range(days - 1):
        noise.append(0.3 * noise[-1] + chance.gauss(0, 6.7))
    return [130 + each for each in noise]


def test_the_home_mean_leaves_out_the_first_day():
    week = summarise(diary([170, 130, 132, 134, 136, 138, 134]))
    assert (week.home.systolic, week.home.readings, week.high) == (134, 12, False)
    assert week.all_readings.systolic == pytest.approx(139.1)


@pytest.mark.parametrize(
    ("level", "limits", "high"), [(134.4, (135, 85), False), (134.6, (135, 85), True), (120, (130, 80), True)]
)
def test_high(level, limits, high):
    assert summarise(diary([level] * 7), limits=limits).high is high


@pytest.mark.parametrize(("days", "a_day", "enough"), [(6, 2, False), (4, 4, True), (3, 8, False)])
def test_enough_readings(days, a_day, enough):
    week = summarise(diary([140] * days, hours=range(7, 7 + a_day)))
    assert (week.home is not None, week.high) == (enough, enough or None)


def test_morning_and_evening_need_five_days_each():
    week = summarise(diary([150] * 5, [7]) + diary([120] * 4, [21]))
    assert (week.morning.systolic, week.evening) == (150, None)


def test_after_midnight_is_the_evening_before_and_a_bare_date_is_neither():
    late, bare = summarise(diary([120] * 5, [24.5])), summarise(diary([120] * 5, [0]))
    assert (late.evening.days, late.last_day) == (5, date(2026, 1, 5))
    assert (bare.morning, bare.evening, bare.last_day) == (None, None, date(2026, 1, 5))


def test_variability_and_share_of_days():
    week = summarise(diary([120, 130, 140, 130, 130], first=5) + diary([130]))
    assert (week.variability.systolic, week.variability.systolic_percent, week.share_of_days) == (
        7.1,
        5.4,
        0.6,
    )


def test_a_week_with_no_readings():
    week = summarise(diary([130] * 7), date(2026, 1, 14))
    assert (week.days_measured, week.all_readings, week.trend, week.share_of_days) == (0, None, None, 0.5)
    assert summarise([], date(2026, 1, 14)).share_of_days is None


def test_a_steady_patient_is_seldom_told_of_a_trend_and_a_rise_is_seen():
    chance = random.Random(1)
    steady = [wandering(35, chance) for _ in range(200)]
    risen = [levels[:28] + [level + 15 for level in levels[28:]] for levels in steady[:50]]
    assert sum(summarise(diary(levels)).trend.direction != "unclear" for levels in steady) <= 14
    assert sum(summarise(diary(levels)).trend.direction == "higher" for levels in risen) >= 45


def test_measuring_only_in_the_morning_is_no_trend():
    earlier = diary([140] * 20, [7]) + diary([120] * 24, [20], first=4)
    assert summarise(earlier + diary([140] * 7, [7], first=28)).trend.systolic.value == pytest.approx(
        0, abs=0.1
    )


def cold_winter(seed):
    chance, readings = random.Random(seed), []
    for day, level in enumerate(wandering(365, chance)):
        room = 21 - 7 * math.cos(2 * math.pi * (day - 15) / 365)
        readings.append(Pressure(START + timedelta(day, hours=7), level - 0.8 * (room - 21), 80, None, room))
    return readings


def test_the_season_and_the_room():
    years = [summarise(cold_winter(seed)) for seed in range(20)]
    assert fmean(year.season.swing for year in years) == pytest.approx(11.2, abs=1)
    assert sum(year.room.per_degree.low < -0.8 < year.room.per_degree.high < 0 for year in years) >= 17
    year, readings = years[0], cold_winter(0)
    assert (year.season.highest_month, year.season.lowest_month, year.season.clear) == (1, 7, True)
    assert (summarise(readings[:30]).season, summarise(readings[:30]).room) == (None, None)


def test_no_season_is_claimed_from_noise():
    assert not summarise(diary(wandering(365, random.Random(3)))).season.clear
