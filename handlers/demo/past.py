"""The demo's made-up past: months of readings, and a last day that is played through the real bot."""

import random
from collections.abc import Callable, Iterator
from datetime import time, timedelta
from zoneinfo import ZoneInfo

from bot import readings, sendings
from bot.alerts.taking import close
from bot.care import Bot, Care
from bot.enrolment import WELCOME, enrol, set_status
from bot.plans import time_of_day
from bot.roster import entries_of
from bot.store import alerts, people
from bot.store.exports import rows_after
from bot.store.outbox import OUTBOX
from bot.store.people import PEOPLE
from bot.times import DAY, HOUR, MINUTE, instant, local
from handlers.demo.acting import ACT, text_from
from handlers.demo.cast import CAST, Character, roster_rows, values_of
from handlers.rehearsal import Rehearsal

NURSE = "Nurse Amara"
Scene = Callable[[Care], None]


def give_history(care: Care, one: Character, opening: float, until: float) -> None:
    patient, dice = care.person(one.id), random.Random(one.id)
    today, heard = local(opening, patient.zone).date(), 0.0
    for plan in (care.site.plans[name] for name in patient.plans):
        times = [time_of_day(text) for text in patient.times.get(plan.name, plan.times)]
        for day, wall in (
            (today - timedelta(back), wall) for back in range(one.days, 0, -1) for wall in times
        ):
            at = instant(day, wall, patient.zone) + dice.uniform(2, 25) * MINUTE
            if at < until - one.quiet_for * DAY and (dice.random() > 0.06 or at > opening - 5 * DAY):
                readings.store(care, patient, plan.kind, values_of(one, plan.kind, opening - at), "sms", at)
                heard = max(heard, at)
    PEOPLE.change(care.db, one.id, enrolled_at=opening - one.days * DAY, heard_at=heard)


def play(bot: Bot, opening: float, zone: ZoneInfo) -> None:
    today = local(opening, zone).date()
    start = instant(today - timedelta(1), time(7), zone)
    stage = Rehearsal(bot.database, bot.site, start, lambda event: None)
    with stage.bot.care() as care:
        rows = roster_rows(zone.key)
        enrol(care, entries_of(enumerate(rows, 1), care.site))
        for row in rows:
            WELCOME.cancel(care, row["id"])
        for one in CAST:
            give_history(care, one, opening, start)
        ACT.set(care, str(opening), start + 2 * MINUTE)
    for back, wall, scene in _scenes(opening):
        stage.run_until(instant(today - timedelta(back), time.fromisoformat(wall), zone))
        with stage.bot.care() as care:
            scene(care)
    stage.run_until(opening - 1)
    with stage.bot.care() as care:
        for message in rows_after(care.db, OUTBOX):
            if message.state == "sent":
                OUTBOX.change(care.db, message.id, state="delivered")


def _scenes(opening: float) -> Iterator[tuple[int, str, Scene]]:
    """Days before the opening, the time, and what happens."""
    yield 1, "07:05", lambda care: set_status(care, care.person("p9"), "paused", opening + 6 * DAY - HOUR)
    yield 1, "11:00", _invite
    yield 1, "11:01", _says("p11", "2")
    yield 1, "14:10", _says("p12", "I have fallen in the kitchen")
    yield 1, "14:12", _says("f20", "1")
    yield 1, "14:35", _see_to_fall
    yield 1, "16:20", _advise
    yield 1, "18:40", _says("f18", "STOP")
    yield 0, "07:12", _says("p8", "5")
    yield 0, "07:34", _says("p4", "Can I have grapefruit with the new white tablets?")
    yield 0, "07:46", _says("p2", "186 104")
    yield 0, "07:48", _says("p2", "1")
    yield 0, "07:56", _says("p2", "191 106")


def _says(id: str, text: str) -> Scene:
    return lambda care: text_from(care, care.person(id), text)


def _invite(care: Care) -> None:
    invited = list(people.with_ids(care.db, ["p3", "p4", "p6", "p7", "p11"]).values())
    day = local(care.now + 8 * DAY, invited[0].zone)
    order = sendings.Order("appointment", "It is for your flu vaccine.", day.replace(hour=10, minute=30))
    sendings.place(care, order, invited, "flu-vaccine", "demo")


def _advise(care: Care) -> None:
    order = sendings.Order("advice", "Please sit quietly for five minutes before you measure.")
    sendings.place(care, order, [care.person("p2")], "sit-quietly", "demo")


def _see_to_fall(care: Care) -> None:
    for alert in alerts.live_for(care.db, "p12"):
        close(care, alert, NURSE, "Gina is with him. Bruised, but walking. Visit booked.")
