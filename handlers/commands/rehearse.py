import json
from datetime import datetime, tzinfo
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from bot.enrolment import enrol
from bot.roster import read_roster
from bot.store.database import Database
from bot.store.migrations import migrate
from devices.tables.encoding import encoding_of
from handlers.commands._files import FILE, naming_faults
from handlers.rehearsal import BadScript, Event, Line, Rehearsal, read_script
from handlers.settings import Settings


class Printer:
    def __init__(self, as_json: bool, names: dict[str, str], zone: tzinfo | None) -> None:
        self.as_json, self.names, self.zone = as_json, names, zone

    def event(self, event: Event) -> None:
        at = datetime.fromtimestamp(event["at"], self.zone)
        if self.as_json:
            click.echo(json.dumps(event | {"at": at.isoformat(timespec="seconds")}))
        elif event["event"] == "sent":
            by = "" if event["channel"] == "sms" else f"({event['channel']}) "
            self.line(at, event["to"], "<", by + event["text"])
        elif event["event"] == "reading":
            self.line(at, event["patient"], "=", f"{event['kind']} {json.dumps(event['values'])}")
        else:
            self.line(at, event["patient"] or "", "!", f"{event['level']} {event['id']}: {event['reason']}")

    def line(self, at: datetime, who: str, mark: str, text: str) -> None:
        if not self.as_json:
            start = f"{at:%a %H:%M} {self.names.get(who, who):<12} {mark} "
            click.echo(start + text.replace("\n", "\n" + " " * len(start)))


@click.command("rehearse")
@click.argument("roster", type=FILE)
@click.argument("script", type=FILE)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON line an event.")
def command(roster: Path, script: Path, as_json: bool) -> None:
    """Play a script through the real bot, on a scratch database and a simulated clock. Nothing is sent."""
    site = Settings.load().site()
    lines = _lines(script, site.region)
    with TemporaryDirectory() as folder, naming_faults(roster):
        entries = read_roster(roster.read_bytes(), site)
        names = {
            e.fields.get(key, ""): e.fields["name"] for e in entries[::-1] for key in ("id", "phone", "email")
        }
        printer = Printer(as_json, names | {"": ""}, lines[0].at.tzinfo)
        database = Database(str(Path(folder) / "rehearsal.db"), durable=False)
        migrate(database)
        rehearsal = Rehearsal(database, site, lines[0].at.timestamp(), printer.event)
        with rehearsal.bot.care() as care:
            enrol(care, entries)
        for line in lines:
            rehearsal.run_until(line.at.timestamp())
            printer.zone = line.at.tzinfo
            if line.address:
                printer.line(line.at, line.address, ">", line.text)
                rehearsal.text(line.address, line.text)
        database.close()


def _lines(script: Path, region: str) -> list[Line]:
    data = script.read_bytes()
    try:
        lines = list(read_script(data.decode(encoding_of(data), "replace").removeprefix("\ufeff"), region))
    except BadScript as error:
        raise click.ClickException(f"{script}: {error}") from None
    if not lines:
        raise click.ClickException(f"{script}: it needs at least one line, with the time of enrolment")
    return lines
