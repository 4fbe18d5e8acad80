import click

from handlers.commands._status import change_status, ids_argument


@click.command("discharge")
@ids_argument
def command(ids: tuple[str, ...]) -> None:
    """End someone's care. Their records are kept."""
    change_status(ids, "discharged")
