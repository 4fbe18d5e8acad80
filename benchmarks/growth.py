"""The CPU time of a message and each page, at a site and at one of ten times the patients and history."""

import time
from statistics import median

from bot import delivery, inbox, links, staff
from bot.care import Bot, Site
from bot.channels.local import Handset
from bot.incoming import Incoming
from handlers.server import Server
from handlers.settings import Settings
from tests.support.clinic import PUBLIC_URL
from tests.support.console import Desk, quick_hash
from tests.support.crowd import crowd, phone

PATIENTS, READINGS_EACH, TRIES = 500, 30, 25
"""At the smaller site. A reading comes every 12 hours, with its text and its answer."""
_PAST = (
    "WITH RECURSIVE past(n) AS (SELECT {readings} UNION ALL SELECT n - 1 FROM past WHERE n > 1)"
    " INSERT INTO {insert} FROM people CROSS JOIN (SELECT n, {now} - n * 43200 AS at FROM past)"
    " WHERE role = 'patient'"
)
_HISTORY = (
    'readings (patient, kind, "values", at, received_at, source)'
    " SELECT id, 'blood-pressure',"
    " json_object('systolic', 115 + n % 12, 'diastolic', 70 + n % 7, 'pulse', 70),"
    " at, at, 'sms'",
    "inbox (provider_id, channel, address, person, text, received_at, meaning)"
    " SELECT id || ' ' || n, 'sms', phone, id, '120 72 70', at, 'reading'",
    "outbox (person, channel, address, text, priority, state, queued_at, due_at, stale_at, sent_at)"
    " SELECT id, 'sms', phone, 'Saved.', 2, 'delivered', at, at, at, at",
)


def _site(path, scale):
    database = crowd(path, PATIENTS * scale, plans="blood-pressure").database
    bot, sms = Bot(database, time.time, Site(("sms",), PUBLIC_URL)), Handset("sms")
    with bot.care() as care:
        for insert in _HISTORY:
            care.db.run(_PAST.format(readings=READINGS_EACH * scale, now=care.now, insert=insert))
        care.db.run("UPDATE people SET heard_at = ? WHERE role = 'patient'", care.now - 43200)
        staff.add(care, "joy", "Nurse Joy", "admin", quick_hash())
        hers = [links.link(care, care.person(f"p{n}"), care.person(f"p{n}")) for n in range(TRIES)]
    app = Server(bot, [sms], Settings({})).app
    desk = Desk(_Bare(bot), app)
    desk.sign_in()

    def text(number, body):
        inbox.receive(bot, Incoming("sms", phone(number), body, f"new {number}"))
        assert delivery.deliver_all(bot, [sms])

    def page(address):
        assert desk.client.get(address, follow_redirects=True).status_code == 200

    return {
        "A reading and its answer": lambda n: text(100 + n, "121 72 68"),
        "The phone's readings page": lambda n: page(hers[n]),
        "The console's patient page": lambda n: page(f"{PUBLIC_URL}/console/patients/p{n}"),
        "The console's Today page": lambda n: page(f"{PUBLIC_URL}/console/"),
        "The console's list of patients": lambda n: page(f"{PUBLIC_URL}/console/patients"),
        "A call for help and its messages": lambda n: text(200 + n, "#"),
    }


class _Bare:
    """As much of a clinic as a desk needs."""

    def __init__(self, bot):
        self.bot, self.run = bot, lambda: None


def costs(folder):
    """Gives each name with its median cost in ms at both sites, which take turns."""
    small, large = _site(folder / "small.db", 1), _site(folder / "large.db", 10)
    for name in small:
        pairs = [(_cost(small[name], n), _cost(large[name], n)) for n in range(TRIES)]
        yield name, *map(median, zip(*pairs, strict=True))


def _cost(work, number):
    began = time.process_time()
    work(number)
    return 1000 * (time.process_time() - began)
