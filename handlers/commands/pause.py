from datetime import datetime

import click

from handlers.commands._status import change_status, ids_argument


@click.command("pause")
@ids_argument
@click.option("--until", type=click.DateTime(["%Y-%m-%d"]), help="Resume on the morning of this day.")
def command(ids: tuple[str, ...], until: datetime | None) -> None:
    """Stop asking a patient, or alerting a contact, for a while."""
    change_status(ids, "paused", until.date() if until else None)
