from threading import Event
from types import SimpleNamespace

from bot import leases, signals
from bot.signals.analysing import pressing_tasks
from devices.simulated.wearer import fall, lying, walking
from handlers.jobs.signals import LEASE, work_through
from tests.support.sensors import movement


def fallen(clinic):
    with clinic.enrol().bot.care() as care:
        for piece in movement(clinic.time("06:59"), walking(20), fall(), lying(20)):
            signals.keep(care, care.person("p1"), "chest", piece)


def test_one_server_analyses_and_another_takes_over_when_it_dies(clinic):
    fallen(clinic)
    server = SimpleNamespace(id="second", bot=clinic.bot, stopping=Event(), beat=lambda *_: None)
    with clinic.bot.care() as care:
        leases.hold(care, "signals", "first", LEASE)
    work_through(server, "signals", pressing_tasks)
    clinic.play("")
    clinic.run(LEASE)
    work_through(server, "signals", pressing_tasks)
    clinic.play("Hana < fall")
    assert not pressing_tasks(clinic.bot)
