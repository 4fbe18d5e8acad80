import time
from pathlib import Path

import click

from bot.enrolment import enrol
from bot.roster import read_roster
from handlers.commands._files import FILE, naming_faults
from handlers.settings import Settings


@click.command("enrol")
@click.argument("roster", type=FILE)
def command(roster: Path) -> None:
    """Add or update the people in a roster, all or nothing."""
    bot = Settings.load().bot(time.time, create=True)
    with naming_faults(roster):
        entries = read_roster(roster.read_bytes(), bot.site)
        with bot.care() as care:
            added, known = enrol(care, entries)
    click.echo(f"{added} added, {known} updated.")
