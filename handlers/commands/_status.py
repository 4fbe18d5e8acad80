"""What pause, resume and discharge share."""

import time
from datetime import date

import click

from bot.enrolment import set_status
from bot.roster import BadRoster
from bot.store.people import PEOPLE
from bot.times import QUIET_UNTIL, instant
from handlers.settings import Settings

ids_argument = click.argument("ids", metavar="ID...", nargs=-1, required=True)


def change_status(ids: tuple[str, ...], status: str, until: date | None = None) -> None:
    with Settings.load().bot(time.time).care() as care:
        for id in ids:
            person = PEOPLE.find(care.db, id)
            if person is None:
                raise click.ClickException(f'nobody has the id "{id}"; nothing was changed')
            ends = instant(until, QUIET_UNTIL, person.zone) if until else None
            if ends and ends <= care.now:
                raise click.ClickException(f"the morning of {until} has passed; nothing was changed")
            try:
                set_status(care, person, status, ends)
            except BadRoster as error:
                raise click.ClickException(f"{error.faults[0]}; nothing was changed") from None
    click.echo(f"{', '.join(ids)}: {status}" + (f" until the morning of {until}." if until else "."))
