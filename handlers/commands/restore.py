from contextlib import closing
from pathlib import Path

import click

from bot.store.copying import restore
from handlers.commands._copying import copying
from handlers.commands._files import FILE
from handlers.settings import Settings


@click.command("restore")
@click.argument("file", type=FILE)
def command(file: Path) -> None:
    """Fill a new or empty database from a backup."""
    with (
        closing(Settings.load().untouched_database(create=True)) as database,
        copying("nothing was restored"),
    ):
        rows = restore(file, database)
    click.echo(f"{rows} rows restored.")
