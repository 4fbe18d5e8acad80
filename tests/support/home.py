"""Made-up devices that send to a `Clinic` on its simulated clock."""

from datetime import UTC, datetime, timedelta

from bot.devices.intake import take_in
from bot.devices.registering import issue_token, register
from bot.store import devices
from bot.wording import render
from devices.events import Reading, Weighings


def at(clinic, wall=None, days=0):
    return datetime.fromtimestamp(clinic.time(wall, days) if wall else clinic.rehearsal.now, UTC)


def give(clinic, name, address="", to="Hana", **options):
    with clinic.bot.care() as care:
        return register(care, clinic.person(to), name, address, **options)


def token_for(clinic, name="Hana"):
    with clinic.bot.care() as care:
        return issue_token(care, clinic.person(name))


def current(clinic, device):
    return devices.named(clinic.database.connection(), device.patient, device.name)


def send(clinic, device, *events):
    take_in(clinic.bot, current(clinic, device), events)
    clinic.run()


def pressure(clinic, systolic=135, diastolic=80, **more):
    return Reading(at(clinic), "blood-pressure", {"systolic": systolic, "diastolic": diastolic}, **more)


def notices(clinic):
    """The words of each notice that is not closed."""
    return [render(a.reason, "en", clinic.zone) for a in clinic.alerts("notice") if a.state != "closed"]


def live(clinic, device, between, until, step=timedelta(minutes=30)):
    """Moves the clock on, with the device sending what `between(start, end)` gives as it goes."""
    while (start := at(clinic)) < until:
        end = min(start + step, until)
        clinic.rehearsal.run_until(end.timestamp() - 0.001)
        clinic.rehearsal.now = end.timestamp()
        send(clinic, device, *between(start, end))


def pot_of(clinic, ml_by_hour):
    """`ml_by_hour(day, hour)` is poured at half past. It is weighed every ten minutes, and filled daily."""

    def between(start, end):
        first, last = (int(edge.timestamp()) // 600 for edge in (start, end))
        return [weighed(datetime.fromtimestamp(600 * n, clinic.zone)) for n in range(first + 1, last + 1)]

    def weighed(now):
        day = (now.date() - clinic.day).days
        poured = sum(ml_by_hour(day, hour) for hour in range(now.hour + (now.minute >= 30)))
        return Weighings(now, ((0, 5000.0 - poured, True),))

    return between
