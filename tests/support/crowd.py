"""A made-up site of any size. Each patient has one relative, and nobody is welcomed."""

import time

from bot.care import Bot, Site
from bot.enrolment import WELCOME, enrol
from bot.roster import read_roster
from bot.store.database import Database
from bot.store.migrations import migrate
from tests.support.clinic import family, patient, roster


def phone(number, relative=False):
    return f"+1{303 if relative else 202}{2_000_000 + number}"


def mail(number, relative=False):
    return f"{'relative' if relative else 'patient'}{number}@example.org"


def crowd(address, size, by_mail=(), clock=time.time, **columns):
    """Gives a bot on that database. The patients are p0, p1 and so on, and the columns are theirs."""
    database = Database(str(address))
    migrate(database)
    bot = Bot(database, clock, Site(("sms", "email"), region="US"))
    for start in range(0, size, 10_000):
        rows = []
        for n in range(start, min(start + 10_000, size)):
            hers, his = (
                {"phone": "", "email": mail(n, relative)} if n in by_mail else {"phone": phone(n, relative)}
                for relative in (False, True)
            )
            rows.append(patient(f"p{n}", "Hana", **hers, **columns))
            rows.append(family(f"f{n}", "Ken", cares_for=f"p{n}", **his))
        with bot.care() as care:
            enrol(care, read_roster(roster(rows).encode(), care.site))
            care.db.run("DELETE FROM deadlines WHERE kind = ?", WELCOME.kind)
    return bot
