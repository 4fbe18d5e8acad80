"""What the demo patient's made-up sensor has recorded before today: weeks of steps, and one ECG."""

import random

from analysis.ecg.findings import analyse
from bot.care import Bot
from bot.heart import recordings
from bot.steps import days, progress
from bot.steps.days import ONE_DAY, Day
from bot.store import motion
from bot.store.people import PEOPLE
from bot.times import HOUR, start_of_day
from devices.simulated.heart import Heart

DAYS, LEFT_OFF, TAKEN_OFF_EARLY = 30, (4, 17), (2, 11)
RATE = 256


def has_worn_it(bot: Bot, id: str) -> None:
    mv, chance = Heart(68).samples(0, 30, RATE), random.Random(1)
    with bot.care() as care:
        patient = care.person(id)
        limits = patient.limits | {"steps": {"target": 3000}}
        PEOPLE.change(care.db, id, plans=[*patient.plans, progress.PLAN], limits=limits)
        at = start_of_day(care.now, patient.zone, -1) + 10 * HOUR
        recordings.save(care, patient, recordings.prepare("made-up", at, True, mv, RATE, analyse(mv, RATE)))
        for back in sorted(set(range(1, DAYS)) - set(LEFT_OFF)):
            hours = 3 if back in TAKEN_OFF_EARLY else chance.uniform(11, 14)
            steps, worn = round(hours * chance.uniform(190, 290)), round(hours * HOUR)
            walking = round(steps * 60 / chance.uniform(84, 94))
            seconds = {"worn": worn, "worn_by_day": worn, "walking": walking, "stepping": walking}
            day = Day(days.today(care, patient) - back * ONE_DAY, steps, round(steps * 0.48), seconds=seconds)
            motion.mark_stale(care.db, id, [day.date], care.now, 0)
            days.save(care, motion.StaleDay(id, day.date, 1), day)
