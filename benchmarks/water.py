"""Pours found against pours that happened: `python -m benchmarks.water DATA`. Every log is simulated."""

import csv
import random
import sys
import time
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from analysis.water import Pot, finish, follow
from devices.simulated.pot import pot_log
from devices.water_file import read_log

DAY = 86_400


@dataclass
class Score:
    pours: int = 0
    within_a_gram: int = 0
    false: int = 0
    samples: int = 0
    seconds: float = 0

    def add(self, samples, truth, lifted=False):
        """A found pour belongs to a true one within 15 s of it, and is false if there is none."""
        began, pot = time.process_time(), Pot(lifted=lifted)
        found = [event for event in follow(pot, samples) + finish(pot) if event.kind == "pour"]
        self.seconds += time.process_time() - began
        for at, grams in truth:
            match = min(found, key=lambda event: abs(event.time - at), default=None)
            if match and abs(match.time - at) <= 15:
                found.remove(match)
                self.within_a_gram += abs(match.grams - grams) <= 1
        self.pours += len(truth)
        self.false += len(found)
        self.samples += len(samples)
        return self

    def __str__(self):
        return (
            f"{self.pours} pours, {self.within_a_gram / self.pours:.2%} within 1 g, "
            f"{self.false / self.pours:.2%} false, "
            f"{self.seconds / self.samples * DAY / 5 * 1000:.0f} ms a day"
        )


def simulated(seeds, lifted=False, flag=True, noise=0):
    score = Score()
    for seed in seeds:
        chance = random.Random(seed)
        log = pot_log(seed, 0, DAY, [chance.uniform(6, 22) * 3600 for _ in range(40)], lifted)
        samples = [
            (at, round(grams + chance.gauss(0, noise), 1) if noise else grams, stable if flag else None)
            for at, grams, stable in log.samples
        ]
        score.add(samples, log.pours, lifted)
    return score


def recorded(path):
    with path.open("rb") as source:
        log = read_log(source)
    start = log.time_of(log.seconds[0]) - timedelta(seconds=log.seconds[0])
    with path.with_name(path.name.replace(".csv.gz", ".pours.csv")).open() as file:
        truth = [
            ((datetime.fromisoformat(row["time"]) - start).total_seconds(), float(row["grams"]))
            for row in csv.DictReader(file)
        ]
    return Score().add(list(log.samples()), truth)


if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1], "water").glob("*.csv.gz")):
        print(f"{path.name}: {recorded(path)}")
    print(f"pump pot, 200 days: {simulated(range(1000, 1200))}")
    print(f"pump pot with no stable flag, 100 days: {simulated(range(2000, 2100), flag=False)}")
    print(f"pump pot with 0.2 g more noise, 100 days: {simulated(range(4000, 4100), noise=0.2)}")
    print(f"lifted jug, 100 days: {simulated(range(3000, 3100), lifted=True)}")
