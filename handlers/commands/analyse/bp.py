import json
import os
from calendar import month_name
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import click

from analysis.chart import chart_png
from analysis.pressure import Summary, pressure_chart, summarise
from analysis.pressure.days import Mean
from analysis.pressure.trend import Estimate
from devices.pressure import DateOrderOpen, MonitorFile, Reading, read_monitor_file
from devices.pressure.order import MONTH_FIRST
from devices.pressure.reading import left_out_in_words
from devices.refusal import Refused
from devices.tables.limits import MOST_BYTES
from handlers.commands.analyse._report import files_argument, json_option, report_each

TOO_FEW = "not enough readings"


def _zone(context: click.Context, option: click.Parameter, name: str | None) -> ZoneInfo | None:
    try:
        return ZoneInfo(name) if name else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise click.BadParameter(f"{name} is not a time zone such as Europe/London") from None


@click.command("bp")
@files_argument
@json_option
@click.option(
    "--timezone",
    "zone",
    metavar="ZONE",
    callback=_zone,
    help="Show times given as instants in this zone, such as Asia/Tokyo. By default they keep their offset.",
)
@click.option("--day-first/--month-first", default=None, help="How to read dates such as 03/04/2026.")
@click.option("--user", metavar="NAME", help="Whose readings to take, where a file has several people's.")
@click.option(
    "--chart",
    "folder",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write each file's chart as DIR/<stem>.png.",
)
def command(
    files: tuple[str, ...],
    as_json: bool,
    zone: ZoneInfo | None,
    day_first: bool | None,
    user: str | None,
    folder: Path | None,
) -> None:
    """Read blood-pressure monitors' exports and judge the last week of each.

    Reads CSV, text, xlsx, xls, ods and zip. TELECARE_REGION helps to tell the day from the month.
    """
    today, region = datetime.now(zone or UTC).date(), os.environ.get("TELECARE_REGION", "").upper() or None

    def analyse_file(path: Path) -> tuple[dict[str, Any], str]:
        with path.open("rb") as source:
            data = source.read(MOST_BYTES + 1)
        try:
            file = read_monitor_file(
                data, path.name, today=today, zone=zone, region=region, day_first=day_first
            )
        except DateOrderOpen as doubt:
            raise Refused("ambiguous", f"{doubt}; give --day-first or --month-first") from None
        readings = _chosen(file, user)
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
            chart = pressure_chart(
                readings, day_first=region not in MONTH_FIRST if day_first is None else day_first
            )
            (folder / f"{path.stem}.png").write_bytes(chart_png(chart))
        summary = summarise(readings)
        fields = {
            "readings": [_fields(reading) for reading in readings],
            "users": file.users,
            "left_out": file.left_out,
            "summary": json.loads(json.dumps(asdict(summary), default=str)),
        }
        lines = _file_lines(file, readings) + _week_lines(summary) + _longer_lines(summary)
        return fields, "\n".join(f"  {label:<15}{words}" for label, words in lines)

    report_each(files, as_json, analyse_file)


def _chosen(file: MonitorFile, user: str | None) -> Sequence[Reading]:
    if not file.users or (not user and len(file.users) == 1):
        return file.readings
    if user and (readings := file.readings_of(user)):
        return readings
    raise Refused("ambiguous", f"it has the readings of {' and '.join(file.users[:9])}; choose with --user")


def _fields(reading: Reading) -> dict[str, Any]:
    return {
        "time": reading.time.isoformat(timespec="minutes"),
        "systolic": reading.systolic,
        "diastolic": reading.diastolic,
        "pulse": reading.pulse,
        "time_known": reading.time_known,
        "flags": sorted(reading.flags),
        "room_celsius": reading.room_celsius,
    }


def _file_lines(file: MonitorFile, readings: Sequence[Reading]) -> list[tuple[str, str]]:
    flags = Counter(flag for reading in readings for flag in sorted(reading.flags))
    lines = [
        ("Readings", f"{len(readings)}, from {readings[0].time.date()} to {readings[-1].time.date()}"),
        ("Left out", left_out_in_words(file.left_out)),
        ("Flagged", ", ".join(f"{flag} {count}" for flag, count in flags.items())),
    ]
    return [line for line in lines if line[1]]


def _week_lines(summary: Summary) -> list[tuple[str, str]]:
    verdict = {True: ": high (135/85 or more)", False: ": under 135/85", None: ""}[summary.high]
    spread = summary.variability
    return [
        ("Week", f"{summary.first_day} to {summary.last_day}"),
        ("Plain mean", _mean(summary.all_readings)),
        ("Home mean", _mean(summary.home) + verdict),
        ("Morning", _mean(summary.morning)),
        ("Evening", _mean(summary.evening)),
        ("Day to day", f"SD {spread.systolic}/{spread.diastolic} mmHg" if spread else TOO_FEW),
    ]


def _longer_lines(summary: Summary) -> list[tuple[str, str]]:
    trend, season, room = summary.trend, summary.season, summary.room
    lines = {"Trend": TOO_FEW, "Days measured": f"{summary.share_of_days:.0%}", "Season": TOO_FEW}
    if trend:
        lines["Trend"] = f"{trend.direction}: systolic {_change(trend.systolic)} on the four weeks before"
    if season:
        doubt = "" if season.clear else " (uncertain)"
        lines["Season"] = (
            f"swing of {season.swing} mmHg, highest in {month_name[season.highest_month]}{doubt}"
        )
    if room:
        lines["Room"] = f"systolic {_change(room.per_degree)} for each °C warmer"
    return list(lines.items())


def _mean(mean: Mean | None) -> str:
    if not mean:
        return TOO_FEW
    pulse = f", pulse {mean.pulse:.0f}" if mean.pulse else ""
    counts = f"{mean.readings} reading{'s' * (mean.readings > 1)} on {mean.days} day{'s' * (mean.days > 1)}"
    return f"{mean.systolic:.0f}/{mean.diastolic:.0f}{pulse} ({counts})"


def _change(change: Estimate) -> str:
    return f"{change.value:+.1f} mmHg (95% interval {change.low:+.1f} to {change.high:+.1f})"
