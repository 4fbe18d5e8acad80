import time
from collections.abc import Iterator
from contextlib import contextmanager

import click

from bot.care import Care
from bot.devices import registering
from bot.devices.registering import BadDevice, patient_with
from bot.store import devices
from bot.times import iso
from devices.sources import SourceError, bluetooth
from handlers.settings import Settings


@click.group("device")
def command() -> None:
    """Register patients' devices, and find and pair Bluetooth ones."""


@contextmanager
def _care() -> Iterator[Care]:
    try:
        with Settings.load().bot(time.time).care() as care:
            yield care
    except BadDevice as error:
        raise click.ClickException(f"{error}; nothing was changed") from None


@command.command()
@click.argument("patient")
@click.argument("name")
@click.argument("address", default="")
@click.option("--home", is_flag=True, help="The gateway in her home reads it, and not the server.")
@click.option("--user", type=int, help="Her user number on a monitor or scale that has them.")
@click.option("--lifted", is_flag=True, help="On this balance stands a jug that is lifted to pour.")
@click.option("--ecg", is_flag=True, help="It can be asked for an ECG.")
def add(patient: str, name: str, address: str, home: bool, user: int | None, lifted: bool, ecg: bool) -> None:
    """Register a device, or replace its settings. With no ADDRESS, something else uploads for it."""
    with _care() as care:
        device = registering.register(
            care, patient_with(care, patient), name, address, at_home=home, user=user, lifted=lifted, ecg=ecg
        )
        needs_token = device.at_home and not devices.gateway_of(care.db, patient)
    click.echo(f"{name} is registered to {patient}.")
    if needs_token:
        click.echo(f"Her home needs a token: telecare device token {patient}")


@command.command()
@click.argument("patient")
@click.argument("name")
def remove(patient: str, name: str) -> None:
    """Stop reading a device. The readings that it gave stay."""
    with _care() as care:
        registering.remove(care, patient_with(care, patient), name, "the command line")
    click.echo(f"{name} is removed.")


@command.command("list")
@click.argument("patient", required=False)
def list_devices(patient: str | None) -> None:
    """Show every device, or one patient's: where it is read, when it was last heard, and any trouble."""
    with _care() as care:
        found = devices.of(care.db, patient_with(care, patient).id) if patient else devices.everyones(care.db)
    for device in found:
        place, heard = "home" if device.at_home else "server", iso(device.heard_at) or "never"
        cells = (device.patient, device.name, place, registering.shown(device.address), heard, device.trouble)
        click.echo("\t".join(cells).rstrip())


@command.command()
@click.argument("patient")
def token(patient: str) -> None:
    """Print a new token for the gateway in her home. The old one stops working."""
    with _care() as care:
        issued = registering.issue_token(care, patient_with(care, patient))
    click.echo(issued)


@command.command()
@click.option("--seconds", type=click.FloatRange(0, 300), default=10, show_default=True)
def scan(seconds: float) -> None:
    """List the Bluetooth devices in reach, health devices first."""
    try:
        found = bluetooth.scan(seconds)
    except SourceError as error:
        raise click.ClickException(str(error)) from None
    for nearby in found:
        name = "".join(filter(str.isprintable, nearby.name))
        click.echo(f"{nearby.address}\t{name}\t{', '.join(nearby.kinds)}".rstrip())
    if not found:
        click.echo("Nothing is in reach. Most monitors show only while in pairing mode.", err=True)


@command.command()
@click.argument("address")
def pair(address: str) -> None:
    """Bond with a Bluetooth device that is in pairing mode, on the computer that is to read it."""
    try:
        bluetooth.pair(address)
    except (SourceError, ValueError) as error:
        raise click.ClickException(str(error)) from None
    click.echo("Paired.")
