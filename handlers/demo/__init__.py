"""The real server, with made-up people, a clock that can be moved on, and phones in the browser."""

import socket
from pathlib import Path
from typing import Any

from waitress.server import create_server

from bot.care import Bot, Site
from bot.channels import Channel
from bot.channels.local import Handset
from bot.store.database import Database
from bot.store.migrations import migrate
from handlers.demo import calls, clinic, console, mail, phones
from handlers.demo.clock import MovableClock
from handlers.demo.home import move_in
from handlers.demo.worn import has_worn_it
from handlers.server import Server
from handlers.settings import BadSetting, Settings

USUAL_PORT = 8000


def make_demo(folder: Path, port: int | None) -> tuple[Server, Any]:
    """The server, not yet started, and its listener. It takes no settings, so nothing real can be sent."""
    listening = _socket(port)
    database = Database(str(folder / "demo.db"), durable=False)
    migrate(database)
    site = Site(public_url=f"http://127.0.0.1:{listening.getsockname()[1]}", region="US")
    bot = Bot(database, MovableClock(clinic.opening_time()), site)
    channels: list[Channel] = [Handset(name) for name in site.channels]
    clinic.populate(bot, channels)
    server = Server(bot, channels, Settings({}))
    server.app.register_blueprint(phones.blueprint)
    server.app.register_blueprint(console.blueprint)
    server.app.register_blueprint(calls.blueprint)
    server.app.register_blueprint(mail.blueprint)
    mail.give_her_an_address(bot)
    has_worn_it(bot, clinic.PATIENT)
    move_in(server, clinic.PATIENT, folder)
    return server, create_server(server.app, sockets=[listening], threads=8)


def _socket(port: int | None) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _socket(0)
        raise BadSetting(f"cannot listen on port {port}: {error.strerror}") from None
