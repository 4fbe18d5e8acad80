"""Needless questions and collapses noticed, in simulated months: `python -m benchmarks.routine`."""

import random
from bisect import bisect
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from statistics import median
from zoneinfo import ZoneInfo

from analysis.routine.now import JUDGE_EVERY, RECENT, judge
from analysis.routine.signs import Sign, moves
from analysis.routine.usual import LEARN_FROM, learn
from devices.events import Sensed
from devices.simulated.home import Home, sensor_events

START = datetime(2026, 1, 5, tzinfo=UTC)
TICK, HOUR, DAY = JUDGE_EVERY, timedelta(hours=1), timedelta(days=1)
PEOPLE = {
    "regular": Home(),
    "naps and sits": Home(nap=0.9, sits=0.9, outing=0.1, times_up=3),
    "often out or away": Home(outing=0.9, holiday=0.3, visitor=0.4),
    "irregular, lies in": Home(up=8.5, to_bed=23.5, spread=0.8, lie_in=0.25),
    "early, no bed sensor": Home(up=5.5, to_bed=20.5, bed_sensor=False, times_up=2),
    "hub often down": Home(outage=0.15, holiday=0.1),
}


def signs_of(home, start, end):
    return [
        Sign(e.at, e.sensor, e.role, e.value)
        if isinstance(e, Sensed)
        else Sign(e.at, e.sensor, "alive", e.online)
        for e in sensor_events(home, start, end)
    ]


def between(signs, start, end):
    return signs[bisect(signs, start, key=lambda s: s.at) : bisect(signs, end, key=lambda s: s.at)]


def first_question(usual, signs, start, end, zone):
    now = start + TICK
    while now <= end:
        verdict = judge(usual, between(signs, now - RECENT, now), now, zone)
        if verdict.ask:
            return now
        now = verdict.next_look(now)
    return None


def trial(home, days):
    """Needless questions, days judged, and the hours until each day's collapse was noticed."""
    signs, chance = signs_of(home, START, START + (days + 2) * DAY), random.Random(home.seed)
    seen = moves(signs)
    needless, judged, delays = 0, 0, []
    for day in (START + n * DAY for n in range(days)):
        usual = learn(between(signs, day - LEARN_FROM, day), home.zone)
        if usual is None:
            continue
        judged += 1
        for move, following in pairwise(seen):
            if day <= move.at < day + DAY:
                earliest = move.at + timedelta(minutes=usual.still_minutes) - TICK
                needless += first_question(usual, signs, earliest, following.at, home.zone) is not None
        # She collapses as she does something at home, from rising to two hours before her usual bedtime.
        local = [(move, move.at.astimezone(home.zone).hour) for move in between(seen, day, day + DAY)]
        awake = [m for m, hour in local if home.up <= hour <= home.to_bed - 3 and not (m.out or m.in_bed)]
        if awake:
            fall = chance.choice(awake).at + timedelta(seconds=1)
            after = signs_of(replace(home, collapse=fall), fall - RECENT, fall + DAY)
            earliest = fall + timedelta(minutes=usual.still_minutes) - (1 + chance.random()) * TICK
            noticed = first_question(usual, after, earliest, fall + DAY, home.zone)
            delays.append((noticed - fall) / HOUR if noticed else float("inf"))
    return needless, judged, delays


if __name__ == "__main__":
    print("Simulated: 3 made-up people of each kind, 120 days each, judged when the server would judge")
    for kind, person in PEOPLE.items():
        trials = [
            trial(replace(person, seed=seed, zone=ZoneInfo("Europe/London")), 120) for seed in (201, 202, 203)
        ]
        delays = [delay for _, _, found in trials for delay in found]
        needless = 14 * sum(trial[0] for trial in trials) / sum(trial[1] for trial in trials)
        print(
            f"{kind}: {needless:.2f} needless questions in two weeks; "
            f"{sum(delay <= 4 for delay in delays)} of {len(delays)} collapses noticed within 4 h, "
            f"median {median(delays):.1f} h, longest {max(delays):.1f} h"
        )
