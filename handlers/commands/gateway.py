import logging
import signal
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import click

from bot.store.connection import Unavailable
from handlers.gateway.backlog import Backlog, WrongFile
from handlers.gateway.line import Line
from handlers.gateway.running import Gateway
from handlers.settings import BadSetting, Settings, is_loopback


@click.command("gateway")
@click.option(
    "--queue",
    type=click.Path(dir_okay=False, path_type=Path),
    default="gateway-queue.db",
    show_default=True,
    help="The file that keeps what has yet to be uploaded.",
)
def command(queue: Path) -> None:
    """In a patient's home: read her devices, and upload what they send."""
    logging.basicConfig(level=logging.ERROR, format="%(asctime)s %(levelname)s %(message)s")
    for ours in ("handlers", "devices"):
        logging.getLogger(ours).setLevel(logging.INFO)
    line = _line(Settings.load())
    try:
        gateway = Gateway(line, Backlog(queue))
    except (WrongFile, Unavailable) as error:
        raise click.ClickException(f"--queue: {error}") from None
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        gateway.start()
        gateway.stopping.wait()
    gateway.stop()
    if gateway.fatal:
        raise click.ClickException(gateway.fatal)


def _line(settings: Settings) -> Line:
    settings.need("TELECARE_PUBLIC_URL", "the server's address")
    url = settings.web_address("TELECARE_PUBLIC_URL")
    if url.lower().startswith("http:") and not is_loopback(urlsplit(url).hostname):
        raise BadSetting("TELECARE_PUBLIC_URL must be https, since the gateway sends its token there")
    token = settings.need("TELECARE_GATEWAY_TOKEN", "what `telecare device token` prints")
    if not (token.isascii() and token.isalnum()):
        raise BadSetting("TELECARE_GATEWAY_TOKEN must be what `telecare device token` prints")
    return Line(url, token)
