"""The demo's people. All are made up, and their numbers are from a range kept for fiction."""

import time
from zoneinfo import ZoneInfo

from bot import prompts
from bot.care import Bot
from bot.channels import Channel
from bot.enrolment import enrol
from bot.roster import read_roster
from bot.times import HOUR, start_of_day
from handlers.demo import cast, past

ZONE = ZoneInfo("America/New_York")
PATIENT = "p1"
PHONES = {"p1": "the patient", "f1": "her son", "f2": "her daughter", "c1": "the clinic"}
ROSTER = f"""\
id,name,role,phone,timezone,plans,cares_for,informs
p1,Hana,patient,+12025550101,{ZONE},blood-pressure;medication,,f1
f1,Ken,family,+12025550102,{ZONE},,p1,
f2,Yumi,family,+12025550104,{ZONE},,p1,
c1,Hill Clinic,clinic,+12025550103,{ZONE},,,
"""


def opening_time() -> float:
    """The demo opens just as the morning's first question is due."""
    return start_of_day(time.time(), ZONE) + 8 * HOUR


def populate(bot: Bot, channels: list[Channel]) -> None:
    opening = bot.clock()
    # Hill Clinic joins afterwards, so that its phone starts with nothing about the others.
    past.play(bot, opening, ZONE)
    with bot.care() as care:
        enrol(care, read_roster(ROSTER.encode(), bot.site))
        past.give_history(care, cast.HANA, opening, opening)
        prompts.remind(care, bot.site.plans["blood-pressure"], [PATIENT])
