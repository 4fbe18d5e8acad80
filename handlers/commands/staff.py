import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import click

from bot import audit, staff
from bot.store.staff import everyone
from handlers.settings import Settings


@click.group("staff")
def command() -> None:
    """Manage who may sign in to the console."""


@contextmanager
def _saying_why() -> Iterator[None]:
    try:
        yield
    except staff.Declined as error:
        raise click.ClickException(str(error)) from None


def _new_password() -> str:
    """Never an argument, which other users of the machine could read."""
    if not sys.stdin.isatty():
        try:
            return staff.hashed(sys.stdin.buffer.readline(4096).decode("utf-8-sig").rstrip("\r\n"))
        except UnicodeDecodeError:
            raise click.ClickException("the password must be UTF-8 text") from None
    return staff.hashed(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


@command.command()
@click.argument("username")
@click.option("--name", default="", help="As patients read it when she takes an alert.  [default: USERNAME]")
@click.option("--role", type=click.Choice(staff.ROLES), help="[default: admin for the first, then nurse]")
def add(username: str, name: str, role: str | None) -> None:
    """Make an account. The password is asked for, or read from standard input."""
    bot = Settings.load().bot(time.time, create=True)
    with _saying_why():
        password_hash = _new_password()
        with bot.care() as care:
            role = role or ("nurse" if everyone(care.db) else "admin")
            member = staff.add(care, username, name, role, password_hash)
            audit.record(care, audit.COMMAND_LINE, "add-staff", detail=f"{member.id}, {role}")
    click.echo(f"{member.id} can sign in at {bot.site.public_url}/console as {role}.")


@command.command()
@click.argument("username")
def password(username: str) -> None:
    """Set a new password, which ends her sessions and lifts a lock."""
    bot = Settings.load().bot(time.time)
    with _saying_why():
        member = staff.named(bot.look(), username)
        password_hash = _new_password()
        with bot.care() as care:
            staff.set_password(care, member, password_hash)
            audit.record(care, audit.COMMAND_LINE, "set-password", detail=member.id)
    click.echo(f"{member.id} has a new password.")


@command.command()
@click.argument("username")
def remove(username: str) -> None:
    """Remove an account, and end its sessions."""
    with _saying_why(), Settings.load().bot(time.time).care() as care:
        staff.remove(care, member := staff.named(care, username))
        audit.record(care, audit.COMMAND_LINE, "remove-staff", detail=member.id)
    click.echo(f"{member.id} is removed.")


@command.command("list")
def list_staff() -> None:
    """Show each account's username, role and name."""
    for member in everyone(Settings.load().database().connection()):
        click.echo(f"{member.id}\t{member.role}\t{member.name}")
