"""The run itself. Each patient sends one reading or calls for help once, or is only sent a prompt."""

import random
import resource
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field

import requests

from bot import prompts
from bot.store.connection import Unavailable
from tests.support.crowd import crowd, mail, phone
from tests.support.faults.providers import RoughImap, RoughSmtp, RoughTwilio, Weather
from tests.support.faults.serving import Forked
from tests.support.faults.verdict import judge
from tests.support.mail import CARE, Imap, compose, dovecot
from tests.support.twilio import text_form

EACH_KILL = 8
"""Patients who write, or are prompted, around each kill."""
PUBLIC_URL = "https://care.example.org"


@dataclass
class Run:
    folder: object
    kills: int
    postgres: object = None
    """An `OwnPostgres`. With it there are two servers, and it is crashed in place of the disk's filling."""
    seed: int = 0
    acts: dict = field(default_factory=dict)
    """What each patient did: a reading, `#`, or None if she was prompted."""

    def play(self):
        self.random = random.Random(self.seed)
        self.weather = Weather(random.Random(self.seed))
        with ExitStack() as self.stack:
            self._set_up()
            for kill in range(self.kills):
                self._round(kill)
            self.weather.seen["mails sent before the faults ended"] = len(self.smtp.taken)
            self.weather.calm = True
            return self._outcome()

    def _set_up(self):
        enter, size = self.stack.enter_context, self.kills * EACH_KILL
        self.twilio, self.smtp = enter(RoughTwilio(self.weather)), enter(RoughSmtp(self.weather))
        self.imap = Imap(enter(dovecot()))
        proxy = enter(RoughImap(self.weather, self.imap.port))
        address = self.postgres.url if self.postgres else str(self.folder / "care.db")
        self.by_mail = range(0, size, 3)
        self.bot = crowd(address, size, self.by_mail)
        self.stack.callback(self.bot.database.close)
        settings = self.twilio.settings | {
            "TELECARE_DATABASE": address,
            "TELECARE_PUBLIC_URL": PUBLIC_URL,
            "TELECARE_SMS_PER_SECOND": "30",
            "TELECARE_CALLS": "off",
            "TELECARE_SMTP_URL": self.smtp.url,
            "TELECARE_IMAP_URL": self.imap.url.replace(f":{self.imap.port}/", f":{proxy.port}/"),
            "TELECARE_MAIL_FROM": CARE,
            "TELECARE_MAIL_POLL_SECONDS": "1",
        }
        self.servers = [enter(Forked(self.folder, settings)) for _ in range(2 if self.postgres else 1)]
        self.phones = enter(ThreadPoolExecutor(32))
        self.writing = []

    def _round(self, kill):
        """The patients write at random times: before the kill, at it, or while the server is down."""
        for number in range(kill * EACH_KILL, (kill + 1) * EACH_KILL):
            reading = f"{self.random.randint(105, 130)} {self.random.randint(62, 79)}"
            self.acts[number] = "#" if number % 4 == 1 else None if number % EACH_KILL == 2 else reading
            self.writing.append(self.phones.submit(self._act, number, self.random.uniform(0, 1.5)))
        server = self.random.choice(self.servers)
        # Some lives are long enough to get through the mailbox.
        time.sleep(self.random.uniform(0.1, 1.3) + (3 if kill % 4 == 2 else 0))
        if kill % 10 == 1:
            self._break_database(server)
        server.stop(kill=True)
        # Of two, the last to die leaves the other to finish alone.
        if not self.postgres or kill < self.kills - 1:
            server.start()

    def _break_database(self, server):
        if self.postgres:
            self.weather.seen["PostgreSQL crashes"] += 1
            self.postgres.crash()
            time.sleep(1)
            self.postgres.start()
            return
        # As on a full disk, each of its writes to a file fails.
        self.weather.seen["disk fills"] += 1
        for limit in (0, resource.RLIM_INFINITY):
            resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
            time.sleep(1)

    def _act(self, number, after):
        time.sleep(after)
        if (text := self.acts[number]) is None:
            self._prompt(number)
        elif number in self.by_mail:
            self.imap.add(compose(mail(number), text))
        else:
            form = text_form(phone(number), text)
            self.twilio.create("Messages", form, "inbound")
            # Twilio tries once, and now and then twice.
            for _ in range(2 if number % 5 == 0 else 1):
                with suppress(requests.RequestException):
                    self.random.choice(self.servers).post("/twilio/sms", form)

    def _prompt(self, number):
        with suppress(Unavailable), self.bot.care() as care:
            prompts.remind(care, care.site.plans["medication"], [f"p{number}"])

    def _outcome(self):
        for writing in self.writing:
            writing.result()
        give_up = time.monotonic() + 300
        while (verdict := judge(self)).is_unfinished and time.monotonic() < give_up:
            time.sleep(1)
        return verdict
