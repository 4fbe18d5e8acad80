from contextlib import closing

import click

from bot.store.copying import move
from bot.store.database import Database
from handlers.commands._copying import copying
from handlers.settings import Settings


@click.command("move")
@click.argument("url")
def command(url: str) -> None:
    """Copy a stopped SQLite site, whole, to the empty PostgreSQL database at URL."""
    source, target = Settings.load().untouched_database(), Database(url)
    if source.is_postgres:
        raise click.ClickException("TELECARE_DATABASE must still name the SQLite file that is to be moved")
    if not target.is_postgres:
        raise click.UsageError("URL must start with postgresql://")
    with closing(target), copying("nothing was moved"):
        rows = move(source.address, target)
    click.echo(f"{rows} rows moved. Set TELECARE_DATABASE to that URL, and start the server.")
