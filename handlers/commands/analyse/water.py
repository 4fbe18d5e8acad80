from collections import defaultdict
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import click

from analysis.water import Pot, PotEvent, finish, follow
from devices.water_file import Log, read_log
from handlers.commands.analyse._report import files_argument, json_option, report_each

_KINDS = ("pour", "refill", "washing", "gap")


@click.command("water")
@files_argument
@json_option
@click.option("--lifted", is_flag=True, help="The pot is a jug that is lifted off the balance to pour.")
def command(files: tuple[str, ...], as_json: bool, lifted: bool) -> None:
    """Find the pours in logs of a balance under a pot (CSV or CSV.gz: time,grams,stable)."""
    report_each(files, as_json, partial(_analyse, lifted=lifted))


def _analyse(path: Path, lifted: bool) -> tuple[dict[str, Any], str]:
    with path.open("rb") as source:
        log = read_log(source)
    pot = Pot(lifted=lifted)
    events = sorted(follow(pot, log.samples()) + finish(pot), key=lambda event: event.time)
    fields = {f"{kind}s": [_fields(log, event) for event in events if event.kind == kind] for kind in _KINDS}
    days: dict[str, list[PotEvent]] = defaultdict(list)
    for event in events:
        days[_day(log, event)].append(event)
    lines = [f"  {day:<12}{_words(found)}" for day, found in days.items()] or ["  No pours."]
    if not lifted and len(fields["washings"]) > max(2, len(fields["pours"])):
        lines.append("  The pot often left the balance. If it is lifted to pour, add --lifted.")
    return fields, "\n".join(lines)


def _fields(log: Log, event: PotEvent) -> dict[str, Any]:
    time = log.time_of(event.time)
    return {"time": time.isoformat() if isinstance(time, datetime) else time, "grams": event.grams}


def _day(log: Log, event: PotEvent) -> str:
    time = log.time_of(event.time)
    return str(time.date()) if isinstance(time, datetime) else f"Day {int(time // 86_400) + 1}"


def _words(events: list[PotEvent]) -> str:
    counts = {kind: sum(event.kind == kind for event in events) for kind in _KINDS}
    counted = [f"{n} {kind}{'s' * (n != 1)}" for kind, n in counts.items() if n or kind == "pour"]
    return f"{sum(event.grams for event in events if event.kind == 'pour'):>5.0f} g in {', '.join(counted)}"
