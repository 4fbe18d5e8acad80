"""The demo patient's made-up home: sensors, a pot and a worn sensor, all read by a real gateway."""

import logging
import threading
import time
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import cast

from bot.care import Bot
from bot.devices import registering
from bot.routine.watching import learn_again
from bot.store.people import PEOPLE
from bot.times import MINUTE
from devices.simulated.heart import Heart
from devices.simulated.home import Home, sensor_events
from devices.simulated.sources import Simulated, Worn, eventful_weighings
from devices.sources import Source, SourceError
from devices.sources.source import Clock
from handlers.demo.clock import MovableClock
from handlers.gateway.backlog import Backlog
from handlers.gateway.line import Line
from handlers.gateway.running import Gateway
from handlers.server import Server

HISTORY = timedelta(days=14)
SENSORS = (
    "mqtt://made-up.invalid/zigbee2mqtt?motion=hall,kitchen,lounge,bathroom&door=front%20door&fridge=fridge"
    "&power=kettle&water=tap&bed=bed&room-temperature=thermometer"
)
BALANCE = "serial:///dev/made-up?make=and"
WORN = "ble://00:00:00:00:00:00"


def move_in(server: Server, patient: str, folder: Path) -> None:
    """The gateway starts and stops with the server."""
    logging.getLogger("handlers.gateway").setLevel(logging.WARNING)
    home = MadeUpHome(server.bot, patient, folder)
    cast(MovableClock, server.bot.clock).after_jump = home.keep_up
    server.scheduler.add_job(home.start, misfire_grace_time=None)
    server.on_stop.append(home.gateway.stop)


class MadeUpHome:
    def __init__(self, bot: Bot, id: str, folder: Path) -> None:
        with bot.care() as care:
            patient = care.person(id)
            for name, address in {"sensors": SENSORS, "pot": BALANCE, "chest": WORN}.items():
                registering.register(care, patient, name, address, at_home=True, ecg=address == WORN)
            token = registering.issue_token(care, patient)
        self._bot, self._id = bot, id
        self._clock, self._caught_up = bot.clock, bot.clock()
        home, start = Home(seed=1, zone=patient.zone, outing=0.15, sits=0.25), self._now() - HISTORY
        self._sources: dict[str, Simulated] = {
            SENSORS: Simulated(partial(sensor_events, home), self._now, start, every=10),
            BALANCE: Simulated(partial(eventful_weighings, home), self._now, start, every=60),
            WORN: Worn(Heart(), self._now),
        }
        line, backlog = Line(bot.site.public_url, token), Backlog(folder / "gateway-queue.db")
        self.gateway = Gateway(line, backlog, self._connect, steady=bot.clock)

    def start(self) -> None:
        self.gateway.start()
        threading.Thread(target=self._learn, args=[self._clock()], daemon=True).start()

    def _learn(self, now: float) -> None:
        """As soon as her past fortnight is in, so that a visitor need not wait to see her usual day."""
        while not self.gateway.stopping.wait(0.1):
            if self.gateway.addresses() and self._has_sent(now):
                with self._bot.care() as care:
                    if patient := PEOPLE.find(care.db, self._id):
                        learn_again(care, patient)
                return

    def _now(self) -> datetime:
        return datetime.fromtimestamp(self._clock(), UTC)

    def _connect(self, address: str, clock: Clock) -> Source:
        if address not in self._sources:
            raise SourceError("the demo's home has only its made-up devices")
        return self._sources[address]

    def keep_up(self) -> None:
        """Once the clock has jumped, waits for the home's reports, or its sensors would seem to be silent."""
        now, give_up = self._clock(), time.monotonic() + 30
        if now - self._caught_up < 8 * MINUTE:
            return
        self._caught_up = now
        while self.gateway.addresses() and time.monotonic() < give_up and not self._has_sent(now):
            time.sleep(0.01)

    def _has_sent(self, now: float) -> bool:
        read = (source for address, source in self._sources.items() if address in self.gateway.addresses())
        return (
            all(source.done_until >= now - source.every for source in read)
            and self.gateway.backlog.is_empty()
        )
