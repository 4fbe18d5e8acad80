import time

import click

from bot import audit, tokens
from bot.store import tokens as store
from bot.times import iso
from handlers.settings import Settings


@click.group("token")
def command() -> None:
    """Make, list and revoke the API's tokens."""


@command.command("make")
@click.argument("name")
def make(name: str) -> None:
    """Print a new token. It is shown only this once."""
    try:
        with Settings.load().bot(time.time, create=True).care() as care:
            secret = tokens.make(care, name)
            audit.record(care, audit.COMMAND_LINE, "make-token", detail=name)
    except tokens.BadToken as error:
        raise click.ClickException(str(error)) from None
    click.echo(secret)


@command.command("list")
def list_all() -> None:
    """Show each token's name, and when it was made, last used and revoked."""
    found = store.every(Settings.load().database().connection())
    for token in found:
        used = f"last used {iso(token.used_at)}" if token.used_at else "never used"
        revoked = f", revoked {iso(token.revoked_at)}" if token.revoked_at else ""
        click.echo(f"{token.name}: made {iso(token.made_at)}, {used}{revoked}")
    if not found:
        click.echo("There are no tokens.")


@command.command("revoke")
@click.argument("name")
def revoke(name: str) -> None:
    """End a token at once."""
    try:
        with Settings.load().bot(time.time).care() as care:
            tokens.revoke(care, name)
            audit.record(care, audit.COMMAND_LINE, "revoke-token", detail=name)
    except tokens.BadToken as error:
        raise click.ClickException(str(error)) from None
    click.echo(f"{name}: revoked.")
