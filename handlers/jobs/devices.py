"""Pulls the devices whose leases this server holds. Each has a thread, so one that hangs delays no other."""

import threading
import time
from dataclasses import dataclass
from datetime import UTC, datetime

from apscheduler.executors.pool import ThreadPoolExecutor

from bot import leases
from bot.devices.intake import take_in
from bot.devices.sensors import note_trouble
from bot.store import devices
from bot.store.devices import Device
from devices.sources import open_source
from devices.sources.pull import Pull
from handlers.server import Server

LOOK_EVERY = 0.5
RETRY = 2
RENEW_EVERY, LEASE = 5, 20
STALLS_AFTER = 60
MOST_THREADS = 2000


@dataclass
class Held:
    address: str
    pull: Pull
    next_run: float = 0


class Pulls:
    def __init__(self, server: Server) -> None:
        self.server = server
        self.held: dict[int, Held] = {}
        self.leased: set[int] = set()
        self.renewed: tuple[float, set[int]] = 0, set()
        self.ending: list[threading.Thread] = []
        # Not a job itself: one that adds jobs can deadlock with the scheduler's shutting down.
        self.thread = threading.Thread(target=self.run, name="devices", daemon=True)

    def run(self) -> None:
        while not self.server.stopping.is_set():
            if self.server.attempt("devices", self.look):
                self.server.beat("devices", STALLS_AFTER)
            self.server.stopping.wait(LOOK_EVERY)

    def look(self) -> None:
        care = self.server.bot.look()
        registered = devices.pulled(care.db)
        self.renew({device.id for device in registered})
        mine = {device.id: device for device in registered if device.id in self.leased}
        for id in [
            id for id, held in self.held.items() if id not in mine or mine[id].address != held.address
        ]:
            self.let_go(id)
        for id, device in mine.items():
            held = self.held.get(id) or self.held.setdefault(id, Held(device.address, self.pull_of(device)))
            held.pull.want_ecg(device.ecg_until > care.now if device.ecg else None)
            if held.next_run <= time.monotonic():
                held.next_run = float("inf")
                self.server.scheduler.add_job(
                    self.job, args=[held], executor="devices", misfire_grace_time=None
                )

    def renew(self, ids: set[int]) -> None:
        at, known = self.renewed
        if ids and (ids != known or time.monotonic() - at >= RENEW_EVERY):
            with self.server.bot.care() as care:
                self.leased = {id for id in ids if leases.hold(care, f"device:{id}", self.server.id, LEASE)}
            self.renewed = time.monotonic(), ids

    def pull_of(self, device: Device) -> Pull:
        bot = self.server.bot

        def report(trouble: str) -> None:
            with bot.care() as care:
                note_trouble(care, device, trouble)

        return Pull(
            lambda: open_source(device.address, lambda: datetime.fromtimestamp(bot.clock(), UTC)),
            lambda pulled: take_in(bot, device, pulled.events, pulled.cursor),
            report,
            device.cursor,
        )

    def job(self, held: Held) -> None:
        self.server.attempt("pulling a device", lambda: held.pull.run(self.server.stopping))
        held.next_run = time.monotonic() + RETRY

    def let_go(self, id: int) -> None:
        work = ("closing a device", self.held.pop(id).pull.end)
        closing = threading.Thread(target=self.server.attempt, args=work, daemon=True)
        closing.start()
        self.ending = [*filter(threading.Thread.is_alive, self.ending), closing]

    def stop(self) -> None:
        self.thread.join()
        for id in list(self.held):
            self.let_go(id)
        for closing in self.ending:
            closing.join(15)


def start(server: Server) -> None:
    pulls = Pulls(server)
    server.scheduler.add_executor(ThreadPoolExecutor(MOST_THREADS), "devices")
    server.beat("devices", STALLS_AFTER)
    server.on_stop.append(pulls.stop)
    pulls.thread.start()
