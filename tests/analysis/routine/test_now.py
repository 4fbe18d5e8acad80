from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from analysis.routine.now import judge
from analysis.routine.signs import Sign
from analysis.routine.usual import Usual, learn
from benchmarks.routine import DAY, START, signs_of, trial
from devices.simulated.home import Home

ZONE = ZoneInfo("Asia/Tokyo")
ROLES = {"hall": "motion", "door": "door", "bed": "bed", "pot": "pot", "phone": "reply"}
USUAL = Usual(
    30, up_at=180, up_by=300, bed_from=1020, still_minutes=180, sensors=("bed", "door", "hall"), bed="bed"
)
MORNING = "-2 bed, 7 bed 0, 7.1 hall, 7.5 hall, 9 hall"


def at(hour):
    return datetime(2026, 12, 1, tzinfo=ZONE) + timedelta(hours=hour)


def verdict(script, now, down=(0, 0)):
    """`script` is her acts as "hour sensor [value]". The hall's sensor is silent for the hours `down`."""
    signs = [
        Sign(at(hour), sensor, "alive", 1)
        for hour in range(-24, 72)
        for sensor in USUAL.sensors
        if not (sensor == "hall" and down[0] <= hour < down[1])
    ]
    for hour, sensor, *value in map(str.split, script.split(",")):
        signs.append(Sign(at(float(hour)), sensor, ROLES[sensor], 0 if value else 1))
    return judge(USUAL, signs, at(now), ZONE)


@pytest.mark.parametrize(
    ("script", "now", "state"),
    [
        ("-2 bed", 8.9, "fine"),
        ("-2 bed", 9, "late-up"),
        ("-2 bed, 4.5 bed 0, 4.52 hall, 4.6 bed", 8.5, "fine"),
        ("-2 bed, 2 bed 0, 2.02 hall", 5.1, "still"),  # She never came back from the toilet.
        (MORNING, 11.9, "fine"),
        (MORNING, 12, "still"),
        (f"{MORNING}, 11 pot", 13, "fine"),
        (f"{MORNING}, 11 phone", 13, "fine"),
        (f"{MORNING}, 13 bed", 16, "still"),
        (f"{MORNING}, 20 bed", 30, "fine"),  # An early night.
        (f"{MORNING}, 10 door, 10.02 hall", 18, "out"),
        (f"{MORNING}, 10 door, 14 phone", 60, "out"),
        (f"{MORNING}, 10 door, 12 door, 12.02 hall", 15.1, "still"),  # Home again.
        (f"{MORNING}, 21 bed, 21.2 hall, 21.3 door", 33, "late-up"),  # A carer put her to bed and left.
        ("21 door, 21.01 hall", 24.1, "still"),  # Back from a holiday.
    ],
)
def test_her_day(script, now, state):
    found = verdict(script, now)
    assert (found.state, found.ask) == (state, state in ("still", "late-up"))


def test_a_silent_sensor_is_never_stillness():
    found = [verdict(MORNING, now / 4, down=(10, 16)) for now in range(36, 76)]
    assert not any(one.ask for one in found)
    assert {one.silent for one in found} == {(), ("hall",)}
    assert verdict(MORNING, 19, down=(10, 16)).state == "still"


def test_one_spell_keeps_one_name():
    assert verdict(MORNING, 12).since == verdict(MORNING, 15).since == at(9)


def test_her_usual_day_is_learned_in_her_own_zone():
    home = Home(zone=ZONE, up=6, to_bed=21)
    assert judge(learn(signs_of(home, START, START + 8 * DAY), ZONE), [], START, ZONE).state == "learning"
    usual = learn(signs_of(home, START, START + 21 * DAY), ZONE)
    assert usual.up_at == pytest.approx(120, abs=20)
    assert (usual.bed, "front door" in usual.sensors) == ("bed", True)
    assert Usual.from_json(usual.to_json()) == usual


def test_simulated_weeks_meet_the_targets():
    needless, days, delays = trial(Home(seed=1, zone=ZONE), 42)
    assert needless <= days / 14
    assert len(delays) >= 28
    assert max(delays) <= 4
