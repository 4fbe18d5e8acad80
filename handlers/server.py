"""One process: the web application, the jobs and the senders."""

import gc
import importlib
import logging
import pkgutil
import signal
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from types import ModuleType
from typing import Any

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from waitress.server import create_server

from bot import leases
from bot.care import Bot, load_features
from bot.channels import Channel
from bot.faults import trace_of
from bot.replies import read_reply
from bot.replies.reply import Asked
from bot.store.connection import Unavailable
from handlers.intake import Intake
from handlers.settings import BadSetting, Settings
from handlers.web import make_app

THREADS = 8
LARGEST_BODY = 32 * 1024 * 1024

log = logging.getLogger(__name__)


def modules_of(package: str) -> Iterator[ModuleType]:
    for module in pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}."):
        yield importlib.import_module(module.name)


class Server:
    """It finds the jobs in `handlers.jobs` and the blueprints in `handlers.web`."""

    def __init__(self, bot: Bot, channels: list[Channel], settings: Settings) -> None:
        self.id = uuid.uuid4().hex
        self.bot = bot
        self.channels = channels
        self.settings = settings
        self.intake = Intake(bot, THREADS)
        self.stopping = threading.Event()
        self.on_stop: list[Callable[[], Any]] = []
        self.scheduler = BackgroundScheduler(executors={"default": ThreadPoolExecutor(16)}, timezone=UTC)
        self.fetched_channels: set[str] = set()
        """Those whose provider keeps what is sent to us while we are down. See `bot.outages`."""
        self._well_until: dict[str, float] = {}
        self._have_worked: set[str] = set()
        self._logged: dict[str, tuple[str, float]] = {}
        load_features()
        read_reply("this compiles the patterns before a call for help has to wait for that", Asked())
        blueprints = [
            module.blueprint for module in modules_of("handlers.web") if hasattr(module, "blueprint")
        ]
        self.app = make_app(self, blueprints)

    def beat(self, part: str, good_for: float) -> None:
        """A part says that it is working. It has stalled if it does not say so again in time."""
        if part in self._well_until:
            self._have_worked.add(part)
        self._well_until[part] = time.monotonic() + good_for

    def stalled(self) -> list[str]:
        return sorted(part for part, until in list(self._well_until.items()) if until < time.monotonic())

    def has_all_worked(self) -> bool:
        """A part's first beat only says that it has started."""
        return self._have_worked >= self._well_until.keys()

    def failing(self) -> list[str]:
        try:
            self.bot.database.connection().table_names()
        except Unavailable:
            return [*self.stalled(), "database"]
        return self.stalled() + (["database"] if self.bot.database.has_just_failed() else [])

    def every(self, seconds: float, name: str, job: Callable[[], Any], stalls_after: float = 0) -> None:
        """Runs a job from now on, never two at once. With `stalls_after`, /health watches it."""

        def run() -> None:
            if self.attempt(name, job) and stalls_after:
                self.beat(name, stalls_after)

        if stalls_after:
            self.beat(name, stalls_after)
        options = {"coalesce": True, "misfire_grace_time": None, "next_run_time": datetime.now(UTC)}
        self.scheduler.add_job(run, "interval", seconds=seconds, id=name, replace_existing=True, **options)

    def attempt(self, name: str, job: Callable[[], Any]) -> bool:
        try:
            job()
        except Unavailable as error:
            fault = f"{name}: the database is unavailable: {error}"
        except Exception as error:
            fault = f"{name} failed: {trace_of(error)}"
        else:
            return True
        # Jobs are tried several times a second, and the disk may be what is short.
        said, quiet_until = self._logged.get(name, ("", 0))
        if fault != said or time.monotonic() > quiet_until:
            self._logged[name] = fault, time.monotonic() + 60
            log.error("%s", fault)
        return False

    def start(self) -> None:
        for module in modules_of("handlers.jobs"):
            module.start(self)
        self.scheduler.start()

    def stop(self) -> None:
        self.stopping.set()
        if self.scheduler.running:
            self.scheduler.shutdown()
        for stop in self.on_stop:
            stop()
        self.attempt("handing over", self._release)

    def _release(self) -> None:
        with self.bot.care() as care:
            leases.release(care, self.id)

    def listen(self, host: str, port: int) -> Any:
        if port and not self.bot.database.is_postgres:
            # On one machine, whoever held leases under this address has died, and need not be waited for.
            self.id = f"{host}:{port}"
        try:
            options: dict[str, Any] = {
                "threads": THREADS,
                "ident": "telecare",
                "max_request_body_size": LARGEST_BODY,
            }
            return create_server(self.app, host=host, port=port, asyncore_use_poll=True, **options)
        except (OSError, ValueError) as error:
            raise BadSetting(f"cannot listen on {host}:{port}: {getattr(error, 'strerror', error)}") from None

    def run(self, listener: Any, ready: Callable[[], Any]) -> None:
        """Until Ctrl-C or SIGTERM."""
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        try:
            self.start()
            # What is loaded by now stays for good, and need not be searched for garbage again and again.
            gc.freeze()
            ready()
            listener.run()
        finally:
            self.stop()


def set_up_logging() -> None:
    """Libraries' own logs quote addresses, texts and tokens, so only their errors are let through."""
    logging.basicConfig(level=logging.ERROR, format="%(asctime)s %(levelname)s %(message)s")
    for ours in ("bot", "handlers", "devices"):
        logging.getLogger(ours).setLevel(logging.INFO)
