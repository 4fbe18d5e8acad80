import click

from handlers.commands._status import change_status, ids_argument


@click.command("resume")
@ids_argument
def command(ids: tuple[str, ...]) -> None:
    """Take up again with someone who was paused or discharged."""
    change_status(ids, "active")
