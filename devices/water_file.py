"""A balance's log as a table: time, grams and, if the balance has one, its stable flag."""

import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, islice
from typing import BinaryIO
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from devices.refusal import Refused
from devices.tables.stream import number, open_rows
from devices.water_times import Times

Rows = Iterator[tuple[int, list[str]]]
MOST_ROWS = 2_000_000
_COLUMNS = {
    "time": r"(?:date_?|local_|unix_)?time_?(?:stamp)?(?:_.*)?|t|seconds",
    "date": r"date",
    "grams": r"(?:grams?|weight|mass|k?g)(?:_.*)?",
    "stable": r"(?:is_)?stable(?:_flag)?|stability",
}
_FLAGS = (
    dict.fromkeys(("1", "true", "wahr", "vrai", "t", "yes", "y", "s", "st", "stable"), 1)
    | dict.fromkeys(("0", "false", "falsch", "faux", "f", "no", "n", "u", "us", "d", "unstable"), 0)
    | dict.fromkeys(("", "na", "n/a", "nan", "null", "-"), -1)
)
_NO_WEIGHT = ("ol", "-ol", "-", "none", "#n/a")


@dataclass(frozen=True)
class Log:
    """In time order. `seconds` runs steadily through a change of the clocks."""

    seconds: NDArray[np.float64]
    grams: NDArray[np.float64]
    flags: NDArray[np.int8]
    written: list[datetime] | None

    def samples(self) -> Iterator[tuple[float, float, bool | None]]:
        for at, grams, flag in zip(self.seconds, self.grams, self.flags, strict=True):
            yield float(at), float(grams), None if flag < 0 else bool(flag)

    def time_of(self, seconds: float) -> datetime | float:
        """A sample's time as the file gives it: a date and time, or else seconds from its own start."""
        return self.written[int(np.searchsorted(self.seconds, seconds))] if self.written else seconds


def read_log(source: BinaryIO) -> Log:
    """Raises `Refused`. Rows with no weight, as when the balance was out of range, are left out."""
    rows: Rows = ((line, row) for line, row in enumerate(open_rows(source), 1) if _has_content(line, row))
    header, places, rows = _header(rows)
    scale = _scale(header[places["grams"]]) if header else 1
    times, weights, flags = Times(), array("d"), array("b")
    for line, row in rows:
        if row == header:
            continue
        if len(row) <= max(places.values()) or (header and any(row[len(header) :])):
            if next(rows, None) is None and weights:
                break  # The logger was still writing its last line.
            raise Refused("damaged", f"line {line} has {len(row)} values, which do not fit the columns")
        if (grams := _grams(row[places["grams"]], scale, line)) is not None:
            times.add(" ".join(row[places[name]] for name in ("date", "time") if name in places), line)
            weights.append(grams)
            flags.append(_flag(row[places["stable"]], line) if "stable" in places else -1)
    if not weights:
        raise Refused("no-readings", "there is no row with a time and a weight")
    seconds, written = times.finish()
    order = np.argsort(seconds, kind="stable")
    in_order = written and [written[index] for index in order]
    return _checked(Log(seconds[order], np.array(weights)[order], np.array(flags)[order], in_order))


def _has_content(line: int, row: list[str]) -> bool:
    if line > MOST_ROWS:
        raise Refused("too-large", f"it has over {MOST_ROWS:,} lines; split it by month")
    return any(row) and not row[0].lower().startswith(("#", "total"))


def _header(rows: Rows) -> tuple[list[str], dict[str, int], Rows]:
    top = list(islice(rows, 30))
    if not top:
        raise Refused("no-readings", "the file is empty")
    for index, (_, row) in enumerate(top):
        names = [re.sub(r"[\W_]+", "_", cell[:60].lower()).strip("_") for cell in row]
        found = {c: [n for n, name in enumerate(names) if re.fullmatch(p, name)] for c, p in _COLUMNS.items()}
        if len(found["grams"]) > 1:
            raise Refused("ambiguous", "it has several columns of weights; keep one pot's")
        if found["grams"] and (found["time"] or found["date"]):
            return row, {column: at[0] for column, at in found.items() if at}, chain(top[index + 1 :], rows)
    first = top[0][1]
    if len(first) in (2, 3) and re.match(r"\d{4}-\d\d-\d\d.\d\d:", first[0]):
        return [], dict(zip(("time", "grams", "stable"), range(len(first)), strict=False)), chain(top, rows)
    raise Refused("unrecognised", "no columns of time and grams were found; expected time,grams,stable")


def _scale(name: str) -> int:
    words = set(re.findall("[a-z]+", name.lower()))
    if words & {"lb", "lbs", "oz", "mg", "pounds", "ounces"}:
        raise Refused("unrecognised", f"the weights must be in g or kg, not {name[:40]!r}")
    return 1000 if words & {"kg", "kilograms"} else 1


def _grams(cell: str, scale: int, line: int) -> float | None:
    text = normalize("NFKC", cell).lower()
    if text in _NO_WEIGHT:
        return None
    if text.endswith("g"):
        text, scale = (text[:-2], 1000) if text.endswith("kg") else (text[:-1], 1)
    try:
        grams = number(text.strip()) * scale
        if abs(grams) > 100_000:
            raise ValueError
    except ValueError:
        raise Refused("damaged", f"line {line}: {cell[:40]!r} is not a weight in grams") from None
    return None if math.isnan(grams) else grams


def _flag(cell: str, line: int) -> int:
    word = cell.lower()
    if word not in _FLAGS:
        word = re.sub(r"[.,]0+$", "", word)
    if word not in _FLAGS:
        raise Refused("damaged", f"line {line}: stable must be 1 or 0, not {cell[:40]!r}")
    return _FLAGS[word]


def _checked(log: Log) -> Log:
    """Each of these would otherwise pass for a day without drinks, or with dozens."""
    if (log.grams < 50).all():
        raise Refused("no-readings", "no weight reaches 50 g: log grams, and do not tare with the pot on")
    if (log.flags == 0).all():
        raise Refused("no-readings", "no weight is marked stable")
    clashes = (np.diff(log.seconds) == 0) & (np.diff(log.grams) != 0)
    if clashes.sum() > len(log.seconds) / 10:
        raise Refused("ambiguous", "many rows share a time: keep the seconds, and one pot to a file")
    return log
