from pathlib import Path
from tempfile import TemporaryDirectory

import click

from handlers.demo import make_demo
from handlers.server import set_up_logging


@click.command("demo")
@click.option("--port", type=click.IntRange(0, 65535), help="[default: 8000, or any free one]")
def command(port: int | None) -> None:
    """Run the real server on a scratch database, with made-up patients and phones in the browser."""
    set_up_logging()
    with TemporaryDirectory() as folder:
        server, listener = make_demo(Path(folder), port)
        address = server.bot.site.public_url + "/demo"
        server.run(listener, lambda: click.echo(f"Open {address} (Ctrl-C stops it)"))
