import json
import logging
import time

import click

from bot.care import Bot
from bot.store.people import plan_lists
from handlers.outlets import channels_of
from handlers.server import Server, set_up_logging
from handlers.settings import BadSetting, Settings


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))
def command(host: str, port: int) -> None:
    """Run the webhooks, pages, mailbox, jobs and outbox."""
    set_up_logging()
    settings = Settings.load()
    settings.need("TELECARE_DATABASE", "a file's path or a postgresql:// URL")
    settings.need("TELECARE_PUBLIC_URL", "the address at which phones and providers reach this server")
    channels = channels_of(settings)
    site = settings.site(tuple(channel.name for channel in channels))
    bot = Bot(settings.database(create=True), time.time, site)
    in_use = {name for plans in plan_lists(bot.database.connection()) for name in json.loads(plans)}
    if missing := sorted(in_use - site.plans.keys()):
        raise BadSetting(f'patients are on the plan "{missing[0]}", which is not in TELECARE_PLANS')
    server = Server(bot, channels, settings)
    listener = server.listen(host, port)
    log = logging.getLogger(__name__)
    address = f"http://{host}:{getattr(listener, 'effective_port', port)}"
    server.run(listener, lambda: log.info("serving on %s, sending by %s", address, ", ".join(site.channels)))
