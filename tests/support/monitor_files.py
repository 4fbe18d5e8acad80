"""Fills the layouts of monitor_layouts/ with made-up readings, and says how the reader did.

A layout has a `head`, a `row` and a `foot`. In a row, {t} {s} {d} {p} are a reading's time, pressures and
pulse; {T} {S} {D} {P} are that evening's, for layouts with a row a day. {t:fr|d MMM y} is a Babel pattern.
{u} is the time in UTC, for a patient two hours ahead of it.
"""

import io
import random
import tomllib
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import openpyxl
from babel.dates import format_datetime

from devices.pressure import read_monitor_file
from devices.refusal import Refused

TODAY = date(2026, 12, 21)
FOLDER = Path(__file__).parent / "monitor_layouts"
LAYOUTS = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted(FOLDER.glob("*.toml"))}


class Time(datetime):
    def __format__(self, form):
        if "|" in form:
            locale, pattern = form.split("|")
            return format_datetime(self, pattern, locale=locale)
        unix = self.replace(tzinfo=UTC).timestamp()
        counts = {
            "unix": f"{unix:.0f}",
            "excel": f"{unix / 86400 + 25569:.6f}",
            "part": f"{unix / 86400 % 1:.6f}",
        }
        return counts.get(form) or self.strftime(form or "%Y-%m-%d %H:%M")


def made_up(layout, seed):
    """The file's bytes, and the (time, systolic, diastolic, pulse) that it holds."""
    chance, row = random.Random(seed), layout["row"]
    first, step = Time(2026, 11, 1) + timedelta(chance.randrange(12)), chance.randint(1, 3)
    lines, truth = [], []
    for day in range(6):
        both = [_reading(chance, first + timedelta(day * step, hours=hour)) for hour in (6, 19)]
        truth += both
        for (t, s, d, p), evening in [both] if "{S" in row else zip(both, both, strict=True):
            extras = {
                "map": round(d + (s - d) / 3),
                "pp": s - d,
                "kg": 71 + chance.random(),
                "n": len(lines) + 1,
                "u": t - timedelta(hours=2),
            }
            lines.append(row.format(t=t, s=s, d=d, p=p, **dict(zip("TSDP", evening, strict=True)), **extras))
    parts = [layout.get("head"), *(lines[::-1] if seed % 2 else lines), layout.get("foot")]
    text = "\n".join(filter(None, parts)) + "\n"
    timed, pulsed = layout.get("timed", True), layout.get("pulsed", "{p" in row)
    truth = [(t if timed else t.date(), s, d, p if pulsed else None) for t, s, d, p in truth]
    return _workbook(text) if layout.get("xlsx") else text.encode(layout.get("encoding", "utf-8")), truth


def _reading(chance, hour):
    systolic = round(chance.gauss(136, 11))
    time = hour + timedelta(minutes=chance.randrange(200))
    return time, systolic, round(0.55 * systolic + chance.gauss(6, 4)), chance.randint(54, 88)


def _workbook(text):
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append([_typed(cell) for cell in line.split("|")])
    book.save(file := io.BytesIO())
    return file.getvalue()


def _typed(cell):
    for kind in (int, float, datetime.fromisoformat, lambda c: datetime.strptime(c, "%H:%M").time()):
        try:
            return kind(cell)
        except ValueError:
            pass
    return cell or None


def outcome(layout, seed):
    """ "right", "refused" or "misread", and the details. For a `refuse` layout, a refusal is right."""
    data, truth = made_up(layout, seed)
    try:
        file = read_monitor_file(data, "export.csv", today=TODAY, zone=None, region=layout.get("region"))
    except Refused as refusal:
        return "right" if layout.get("refuse") else "refused", str(refusal)
    if len(file.users) > 1:
        return "right" if layout.get("refuse") else "refused", f"asks whose: {file.users}"
    read = [
        (r.time if r.time_known else r.time.date(), r.systolic, r.diastolic, r.pulse) for r in file.readings
    ]
    if not layout.get("refuse") and sorted(map(_text, read)) == sorted(map(_text, truth)):
        return "right", ""
    return "misread", f"{len(read)} read, such as {sorted({*map(_text, read)} - {*map(_text, truth)})[:1]}"


def _text(reading):
    return " ".join(map(str, reading))
