from contextlib import closing
from pathlib import Path

import click

from bot.store.copying import back_up
from handlers.commands._copying import copying
from handlers.settings import Settings


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def command(file: Path) -> None:
    """Copy the whole database to a new file, while the server runs."""
    if file.exists():
        raise click.ClickException(f"{file} exists; name a new file")
    with closing(Settings.load().untouched_database()) as database, copying("no backup was made"):
        rows = back_up(database, file)
    click.echo(f"{rows} rows saved in {file}.")
